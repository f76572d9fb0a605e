import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Matrix from "../../runtime/matrix/sparse-matrix.ts"
import { sparseProduct } from "../../runtime/matrix/sparse-product.ts"
import { cached, finish, type Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, type Shape, showShape } from "../../vector/shape.ts"
import { checkFinite, real, Vec } from "../../vector/vec.ts"
import { diagonalOf } from "../algebra/diagonal.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { type Abilities, Operator, type Use, type Traits } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

/** A matrix as lists of its non-zero entries. */
export interface SparseEntries {
  /** [rows, columns] */
  readonly shape: Shape
  readonly rows: ArrayLike<number>
  readonly columns: ArrayLike<number>
  readonly values: Vec | ArrayLike<number>
}

interface Triplets extends SparseEntries {
  readonly rows: Int32Array
  readonly columns: Int32Array
  readonly values: Vec
}

function* compress({ shape, rows, columns, values }: Triplets): Work<Matrix.SparseMatrix> {
  // Transposing one row per entry sorts the entries by their own rows.
  const starts = new Int32Array(rows.length + 1).map((_, k) => k)
  const byRow = yield* Matrix.adjoint({ rows: rows.length, columns: shape[0], starts, indices: rows, re: values.re })
  return yield* Matrix.build(shape[0], shape[1], (row, emit) =>
    Matrix.emitRow(byRow, row, (entry, re) => emit(columns[entry], re, values.im ? values.im[entry] : 0)),
  )
}

export class Sparse extends Operator {
  readonly _tag = "sparse"
  readonly #entries: Triplets
  readonly #matrix = cached(() => compress(this.#entries))
  readonly #adjointMatrix = cached(() => Matrix.adjoint(finish(this.matrix())))
  constructor(entries: Triplets) {
    super([entries.shape[1]], [entries.shape[0]])
    this.#entries = entries
  }
  get parameters(): Record<string, unknown> {
    return { ...this.#entries }
  }
  formula(): Formula {
    return leaf("sparse", this.#entries.shape, `${this.#entries.rows.length} entries`)
  }
  override get traits(): Traits {
    return { stored: true }
  }
  protected infer(): Partial<Structure> {
    const { shape, values } = this.#entries
    return {
      real: !values.im?.some((im) => im !== 0),
      hermitian: shape[0] === shape[1] && finish(Matrix.isHermitian(finish(this.matrix()), 0)),
    }
  }
  override matrix(): Work<Matrix.SparseMatrix> {
    return this.#matrix()
  }
  /** A matrix that only repeats and scales entries has a diagonal AᴴA. */
  override gram(): Operator | undefined {
    const { rows, starts, indices, re, im } = finish(this.matrix())
    for (let row = 0; row < rows; row++) if (starts[row + 1] - starts[row] > 1) return undefined
    const sums = new Float64Array(this.domain[0])
    for (let k = 0; k < indices.length; k++) sums[indices[k]] += re[k] ** 2 + (im ? im[k] ** 2 : 0)
    return diagonalOf(new Vec(this.domain, sums), this.domain)
  }
  override get abilities(): Abilities {
    return { batch: true, onto: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const M = yield* this.matrix()
    return sparseProduct(plan, use.adjoint ? yield* this.#adjointMatrix() : M, use)
  }
}

/**
 * A sparse matrix from its entries. Those given twice are added.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.sparse({ shape: [2, 2], rows: [0, 1], columns: [1, 0], values: [2, 3] })
 * console.log(Op.apply(A, Vec.real([1, 10]))) // => Vec[2] real (20, 3)
 * ```
 */
export const sparse = (entries: SparseEntries): Operator => {
  const shape = checkShape(
    "Op.sparse",
    check.knownKeys("Op.sparse", entries, ["shape", "rows", "columns", "values"]).shape,
  )
  if (shape.length !== 2)
    throw new ShapeError({ message: `Op.sparse needs a shape of two axes, not ${showShape(shape)}.`, found: shape })
  const rows = check.indices("Op.sparse: rows", entries.rows, shape[0])
  const columns = check.indices("Op.sparse: columns", entries.columns, shape[1])
  const { re, im } = checkFinite(
    "Op.sparse: values",
    entries.values instanceof Vec ? entries.values : real(entries.values),
  )
  if (rows.length !== re.length || columns.length !== re.length) {
    throw new ShapeError({
      message: `Op.sparse: there are ${rows.length} rows, ${columns.length} columns and ${re.length} values.`,
      expected: [re.length],
      found: [rows.length === re.length ? columns.length : rows.length],
    })
  }
  return sealed(new Sparse({ shape, rows, columns, values: new Vec([re.length], re, im) }))
}
