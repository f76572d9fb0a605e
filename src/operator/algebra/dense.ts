import { invertDense } from "../../runtime/matrix/lu.ts"
import { blocksOf, type Plan, type Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import { complexProduct } from "../../runtime/matrix/sparse-product.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, showShape } from "../../vector/shape.ts"
import { checkFinite, Vec } from "../../vector/vec.ts"
import { sizesOf } from "../core/compile.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { MAX_MATRIX_ENTRIES } from "../core/matrix.ts"
import { type Abilities, Operator, type Use, type Traits } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

export class Dense extends Operator {
  readonly _tag = "dense"
  constructor(readonly values: Vec) {
    super([values.shape[1]], [values.shape[0]])
  }
  get parameters(): { values: Vec } {
    return { values: this.values }
  }
  formula(): Formula {
    return leaf("dense", this.values.shape)
  }
  override get traits(): Traits {
    return { stored: true }
  }
  protected infer(): Partial<Structure> {
    const { shape, re, im } = this.values
    const mirror = (at: number): number => (at % shape[0]) * shape[0] + Math.floor(at / shape[0])
    const hermitian =
      shape[0] === shape[1] && re.every((value, at) => value === re[mirror(at)] && (!im || im[at] === -im[mirror(at)]))
    return { real: !im, hermitian }
  }
  override *invert(): Work<Operator | undefined> {
    const inverse = yield* invertDense(this.values)
    return inverse && new Dense(inverse)
  }
  override *matrix(): Work<Sparse.SparseMatrix | undefined> {
    const { shape, re, im } = this.values
    if (re.length > MAX_MATRIX_ENTRIES / 8) return undefined
    return yield* Sparse.build(shape[0], shape[1], (row, emit) => {
      for (let column = 0, at = row * shape[1]; column < shape[1]; column++, at++)
        if (re[at] || im?.[at]) emit(column, re[at], im?.[at] ?? 0)
    })
  }
  override get abilities(): Abilities {
    return { batch: true, onto: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const { outer, inner, adjoint } = use
    const [depth, rows] = sizesOf(this, use)
    const cost = 2 * outer * inner * rows * depth
    const [rowStride, depthStride] = adjoint ? [1, rows] : [depth, 1]
    return complexProduct(plan.constant(this.values), adjoint, use.onto, (M, sign, onto, x, y) => {
      if (inner > 1)
        plan.call(
          "rowCombinations",
          { items: outer * rows * blocksOf(inner), cost },
          rows,
          depth,
          inner,
          M,
          rowStride,
          depthStride,
          sign,
          onto,
          x,
          y,
        )
      // Mᵀx is xᵀM, which reads the matrix in the order in which it is stored.
      else if (adjoint)
        plan.call(
          "rowCombinations",
          { items: outer * blocksOf(rows), cost },
          outer,
          depth,
          rows,
          x,
          depth,
          1,
          sign,
          onto,
          M,
          y,
        )
      else plan.call("rowProducts", { items: outer * rows, cost }, rows, depth, M, sign, onto, x, y)
    })
  }
}

/**
 * A matrix, given as a vector of shape [rows, columns].
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.dense(Vec.real([1, 2, 3, 4], [2, 2]))
 * console.log(Op.apply(A, Vec.real([1, 1]))) // => Vec[2] real (3, 7)
 * ```
 */
export const dense = (matrix: Vec): Operator => {
  const { shape, re, im } = checkFinite("Op.dense: the matrix", matrix)
  if (shape.length !== 2)
    throw new ShapeError({ message: `Op.dense needs a shape of two axes, not ${showShape(shape)}.`, found: shape })
  return sealed(
    new Dense(new Vec(checkShape("Op.dense", shape), re, im?.some((value) => value !== 0) ? im : undefined)),
  )
}
