import { Adjoint } from "./adjoint.ts"
import { Product } from "./compose.ts"
import { Binding, type Formula, infix, postfix } from "../core/formula.ts"
import { checkOperator, Operator } from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

class Gram extends Operator {
  readonly _tag = "gram"
  constructor(readonly of: Operator) {
    super(of.domain, of.domain)
  }
  get parameters(): { of: Operator } {
    return { of: this.of }
  }
  formula(): Formula {
    return infix([postfix(this.of.formula(), "ᴴ"), this.of.formula()], " · ", Binding.product)
  }
  protected infer(): Partial<Structure> {
    const { injective, isometry, diagonal, real } = this.of.structure
    return { positiveSemidefinite: true, injective, isometry, diagonal: diagonal || isometry, real: real || isometry }
  }
  override rewrite(): Operator {
    return simplify(new Product([new Adjoint(this.of), this.of]))
  }
}

/**
 * AᴴA, which runs in the fastest form that is known for A.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.gram(Op.fourier([4]))) // => fourier[4]ᴴ · fourier[4]
 * ```
 */
export const gram = (A: Operator): Operator => sealed(new Gram(checkOperator("Op.gram: the operand", A)))
