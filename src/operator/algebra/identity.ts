import * as blas from "../../runtime/machine/blas.ts"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { scalar } from "../../vector/arithmetic.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, sameShape, type Shape, showShape, sizeOf } from "../../vector/shape.ts"
import { atom, type Formula, leaf } from "../core/formula.ts"
import { type Abilities, columnsOf, Operator, type Spectrum, type Use } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

/** The identity matrix, between two shapes of one size. */
export class Reshape extends Operator {
  readonly _tag: "identity" | "reshape" = sameShape(this.domain, this.codomain) ? "identity" : "reshape"
  get parameters(): Record<string, Shape> {
    return isIdentity(this) ? { shape: this.domain } : { from: this.domain, to: this.codomain }
  }
  formula(): Formula {
    return isIdentity(this)
      ? leaf("I", this.domain)
      : atom(`reshape[${this.domain.join("×")} → ${this.codomain.join("×")}]`)
  }
  protected infer(): Partial<Structure> {
    return { unitary: true, real: true, diagonal: true, positiveDefinite: true }
  }
  override adjoint(): Operator {
    return new Reshape(this.codomain, this.domain)
  }
  override matrix(): Work<Sparse.SparseMatrix> {
    return Sparse.identity(columnsOf(this))
  }
  override spectrum(): Spectrum | undefined {
    return isIdentity(this) ? { values: scalar(1) } : undefined
  }
  override get abilities(): Abilities {
    return { batch: true, onto: true, inPlace: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    return use.onto ? (x, y) => blas.addScaled(plan, y, 1, x) : (x, y) => blas.copy(plan, y, x)
  }
}

export const isIdentity = (A: Operator): boolean => A._tag === "identity"

/**
 * The identity on arrays of a shape.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.identity([2])
 * console.log(Op.apply(A, Vec.real([1, 2]))) // => Vec[2] real (1, 2)
 * ```
 */
export const identity = (shape: Shape): Operator => sealed(new Reshape(checkShape("Op.identity", shape), shape))

/**
 * Gives the same entries another shape.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.reshape([4], [2, 2])
 * console.log(Op.apply(A, Vec.real([1, 2, 3, 4]))) // => Vec[2×2] real (1, 2, 3, 4)
 * ```
 */
export const reshape = (from: Shape, to: Shape): Operator => {
  if (sizeOf(checkShape("Op.reshape", from)) === sizeOf(checkShape("Op.reshape", to)))
    return sealed(new Reshape(from, to))
  throw new ShapeError({
    message: `Op.reshape: ${showShape(from)} has ${sizeOf(from)} entries, but ${showShape(to)} has ${sizeOf(to)}.`,
    expected: [...from],
    found: [...to],
  })
}
