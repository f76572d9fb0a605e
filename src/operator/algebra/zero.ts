import * as blas from "../../runtime/machine/blas.ts"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { checkShape, type Shape } from "../../vector/shape.ts"
import { atom, type Formula } from "../core/formula.ts"
import { type Abilities, columnsOf, Operator, rowsOf } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

export class Zero extends Operator {
  readonly _tag = "zero"
  get parameters(): Record<string, Shape> {
    return { domain: this.domain, codomain: this.codomain }
  }
  formula(): Formula {
    return atom(`0[${this.domain.join("×")} → ${this.codomain.join("×")}]`)
  }
  protected infer(): Partial<Structure> {
    return { real: true, diagonal: true, positiveSemidefinite: true }
  }
  override adjoint(): Operator {
    return new Zero(this.codomain, this.domain)
  }
  override matrix(): Work<Sparse.SparseMatrix> {
    return Sparse.build(rowsOf(this), columnsOf(this), () => {})
  }
  override get abilities(): Abilities {
    return { batch: true }
  }
  override *compile(plan: Plan): Work<Run> {
    return (_, y) => blas.fill(plan, y, 0)
  }
}

export const isZero = (A: Operator): boolean => A._tag === "zero"

/**
 * Maps everything to zero. As a covariance C, it asks for Ax = b exactly.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.zero([2], [3])
 * console.log(Op.apply(A, Vec.real([1, 2]))) // => Vec[3] real (0, 0, 0)
 * ```
 */
export const zero = (domain: Shape, codomain: Shape = domain): Operator =>
  sealed(new Zero(checkShape("Op.zero", domain), checkShape("Op.zero", codomain)))
