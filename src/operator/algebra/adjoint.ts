import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { conjugate } from "../../vector/arithmetic.ts"
import { compilePart } from "../core/compile.ts"
import { equals } from "../core/equality.ts"
import { type Formula, postfix } from "../core/formula.ts"
import { matrixOf } from "../core/matrix.ts"
import { type Abilities, checkOperator, type Inverter, Operator, type Spectrum, type Use } from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"
import { mirrored, type Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

export class Adjoint extends Operator {
  readonly _tag = "adjoint"
  constructor(readonly of: Operator) {
    super(of.codomain, of.domain)
  }
  get parameters(): { of: Operator } {
    return { of: this.of }
  }
  formula(): Formula {
    return postfix(this.of.formula(), "ᴴ")
  }
  protected infer(): Structure {
    return mirrored(this.of.structure)
  }
  override rewrite(): Operator {
    return adjointOf(simplify(this.of))
  }
  override adjoint(): Operator {
    return this.of
  }
  override *invert(inverseOf: Inverter): Work<Operator | undefined> {
    const inverse = yield* inverseOf(this.of)
    return inverse && new Adjoint(inverse)
  }
  override *matrix(): Work<Sparse.SparseMatrix | undefined> {
    const M = yield* matrixOf(this.of)
    return M && (yield* Sparse.adjoint(M))
  }
  override spectrum(): Spectrum | undefined {
    const spectrum = this.of.spectrum?.()
    return spectrum && { ...spectrum, values: conjugate(spectrum.values) }
  }
  override get abilities(): Abilities {
    return { batch: true, onto: true, inPlace: this.of.abilities.inPlace }
  }
  override compile(plan: Plan, use: Use): Work<Run> {
    return compilePart(plan, this.of, { ...use, adjoint: !use.adjoint })
  }
}

/** The simplified adjoint of a simplified operator. */
export const adjointOf = (A: Operator): Operator => (A.structure.hermitian ? A : (A.adjoint?.() ?? new Adjoint(A)))

/** Whether A is plainly Bᴴ. */
export const areAdjoint = (A: Operator, B: Operator): boolean => equals(simplify(A), adjointOf(simplify(B)))

/**
 * The conjugate transpose Aᴴ.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.adjoint(Op.select([3], [2]))
 * console.log(Op.apply(A, Vec.real([5]))) // => Vec[3] real (0, 0, 5)
 * ```
 */
export const adjoint = (A: Operator): Operator =>
  A instanceof Adjoint ? A.of : sealed(new Adjoint(checkOperator("Op.adjoint: the operand", A)))
