import { onRealForm } from "./cholesky.ts"
import type { Buffer, Plan } from "../machine/plan.ts"
import type { SparseMatrix } from "./sparse-matrix.ts"
import { inSlices, type Work } from "../machine/work.ts"

/** The share of the dropped fill that is taken from the diagonal, which keeps the factor right on constant vectors. */
const COMPENSATION = 0.97

/** An incomplete Cholesky factor that changes only the diagonal: M ≈ (D + L)·D⁻¹·(D + Lᵀ), with L the lower triangle of M. */
export class IncompleteFactor {
  private readonly size: number
  private readonly count: number
  private readonly at: Readonly<Record<"starts" | "columns" | "values" | "inverses", number>>

  /** Every matrix to be factored has the symmetric pattern of this one, with its whole diagonal. */
  constructor(
    private readonly plan: Plan,
    { rows, indices }: SparseMatrix,
  ) {
    const { arena } = plan
    this.size = rows
    this.count = (indices.length - rows) / 2
    this.at = {
      starts: arena.allocate(4 * (rows + 1), true),
      columns: arena.allocate(4 * this.count, false),
      values: arena.allocate(8 * this.count, false),
      inverses: arena.allocate(8 * rows, false),
    }
  }

  *factor({ starts, indices, re }: SparseMatrix): Work<void> {
    const { plan, at, size, count } = this
    const upperSums = new Float64Array(size)
    // Compensation is safe only where, as for a gradient, no entry off the diagonal is positive.
    let compensation = COMPENSATION
    yield* inSlices(size, 2 ** 16, (from, to) => {
      for (let row = from; row < to; row++)
        for (let k = starts[row]; k < starts[row + 1]; k++) if (indices[k] !== row && re[k] > 0) compensation = 0
    })
    yield* inSlices(size, 2 ** 15, (from, to) => {
      const [ends, columns] = [plan.integers(at.starts, size + 1), plan.integers(at.columns, count)]
      const [values, inverses] = [plan.doubles(at.values, count), plan.doubles(at.inverses, size)]
      for (let row = from; row < to; row++) {
        let [diagonal, removed, lowerSize, next] = [0, 0, 0, ends[row]]
        for (let k = starts[row]; k < starts[row + 1]; k++) {
          const column = indices[k]
          if (column === row) diagonal = re[k]
          else if (column > row) upperSums[row] += re[k]
          else {
            columns[next] = column
            values[next++] = -re[k] * inverses[column]
            removed += re[k] * inverses[column] * (re[k] + compensation * (upperSums[column] - re[k]))
            lowerSize += Math.abs(re[k])
          }
        }
        ends[row + 1] = next
        // Without that sign pattern the recurrence can fail, and symmetric Gauss-Seidel is the safe choice.
        inverses[row] = 1 / (compensation > 0 && diagonal - removed > 1e-12 * lowerSize ? diagonal - removed : diagonal)
      }
    })
  }

  solve(x: Buffer, y: Buffer): void {
    const { plan, at, size } = this
    onRealForm(plan, size, x, y, (input, output) =>
      plan.call(
        "incompleteSolve",
        { items: 1, cost: 0, scratch: 16 * size },
        size,
        at.starts,
        at.columns,
        at.values,
        at.inverses,
        input.re,
        input.im,
        output.re,
        output.im,
      ),
    )
  }
}
