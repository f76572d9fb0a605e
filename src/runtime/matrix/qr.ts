/** Householder QR with row and column pivoting, which is accurate row by row however unlike their sizes are. */
import { countTo } from "../../vector/shape.ts"
import { openPlan, using } from "../machine/plan.ts"
import { inSlices, type Work } from "../machine/work.ts"

/** Writes a matrix into a table of zeros, whose rows lie `width` apart. */
export type Fill = (table: Float64Array, width: number) => void

const ENTRIES_PER_SLICE = 1e6

export class QR {
  /** The steps before the first pivot of zero. */
  readonly rank: number

  constructor(
    private readonly table: Float64Array,
    private readonly width: number,
    private readonly gains: Float64Array,
    private readonly rowOrder: Int32Array,
    /** The column that each step took. */
    readonly columnOrder: Int32Array,
  ) {
    const stop = gains.indexOf(0)
    this.rank = stop < 0 ? gains.length : stop
  }

  /** An entry of R, on or above the diagonal. */
  entry(row: number, column: number): number {
    return this.table[row * this.width + column]
  }

  /** Finds x and s = q + Bx with Bᵀs = −g, and overwrites q by s. With g = 0 that is least squares. */
  solve(q: Float64Array, g: Float64Array): Float64Array {
    const { table, width, rank, rowOrder, columnOrder } = this
    const [s, head, x] = [new Float64Array(q.length), new Float64Array(rank), new Float64Array(columnOrder.length)]
    for (let i = 0; i < s.length; i++) s[i] = q[rowOrder[i]]
    for (let k = 0; k < rank; k++) this.reflect(k, s)
    for (let k = 0; k < rank; k++) head[k] = -g[columnOrder[k]]
    for (let k = 0; k < rank; k++) {
      const value = (head[k] /= table[k * width + k])
      for (let j = k + 1; j < rank; j++) head[j] -= table[k * width + j] * value
    }
    for (let k = rank - 1; k >= 0; k--) {
      let sum = head[k] - s[k]
      s[k] = head[k]
      for (let j = k + 1; j < rank; j++) sum -= table[k * width + j] * head[j]
      x[columnOrder[k]] = head[k] = sum / table[k * width + k]
    }
    for (let k = rank - 1; k >= 0; k--) this.reflect(k, s)
    for (let i = 0; i < s.length; i++) q[rowOrder[i]] = s[i]
    return x
  }

  private reflect(k: number, s: Float64Array): void {
    const { table, width } = this
    let sum = s[k]
    for (let i = k + 1, at = i * width + k; i < s.length; i++, at += width) sum += table[at] * s[i]
    sum *= this.gains[k]
    s[k] -= sum
    for (let i = k + 1, at = i * width + k; i < s.length; i++, at += width) s[i] -= sum * table[at]
  }
}

export const factorQR = (rows: number, columns: number, fill: Fill): Work<QR> =>
  using(openPlan(false), function* (plan) {
    const [width, steps] = [columns + (columns % 2), Math.min(rows, columns)]
    const matrix = plan.arena.allocate(8 * (rows + 3) * width, true)
    const [gains, norms] = [matrix + 8 * rows * width, matrix + 8 * (rows + 1) * width]
    const [rowOrder, columnOrder] = [plan.storeIntegers(countTo(rows)), plan.storeIntegers(countTo(columns))]
    fill(plan.doubles(matrix, rows * width), width)
    const job = { items: 1, cost: 0, scratch: 8 * width }
    yield* inSlices(steps, Math.ceil(ENTRIES_PER_SLICE / (rows * width)), (first, last) =>
      plan.call("pivotedSteps", job, matrix, rows, columns, width, first, last, rowOrder, columnOrder, gains, norms),
    )
    return new QR(
      plan.doubles(matrix, rows * width).slice(),
      width,
      plan.doubles(gains, steps).slice(),
      plan.integers(rowOrder, rows).slice(),
      plan.integers(columnOrder, columns).slice(),
    )
  })
