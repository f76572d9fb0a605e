import { dual } from "effect/Function"
import { zero } from "../../operator/algebra/zero.ts"
import { checkPenalty, operatorOf, Penalty } from "../../penalty/penalty.ts"
import type { NestedTerm } from "../../penalty/stored-term.ts"
import { valueOf } from "../../penalty/value.ts"
import { each, finish, type Work } from "../../runtime/machine/work.ts"
import { subtract } from "../../vector/arithmetic.ts"
import { checkFinite, checkSameShape, Vec, zeros } from "../../vector/vec.ts"
import type { Options } from "../problem/options.ts"
import { solving } from "./solve.ts"

/** With x held at zero and moved into the prior, only the hidden unknown is left to solve for. */
function* leastOverHidden(term: NestedTerm, x: Vec, options: Options): Work<number> {
  const prior = subtract(term.prior ?? zeros(x.shape), x)
  const problem = {
    A: zero(x.shape),
    b: zeros(x.shape),
    penalty: new Penalty([{ ...term, prior }]),
    constraint: { support: zeros(x.shape) },
  }
  return (yield* solving(problem, options)).objective
}

/** `options` are for the solves that hidden unknowns take. */
export function* penaltyAt({ terms }: Penalty, x: Vec, options: Options): Work<number> {
  const values = yield* each(terms, (term) =>
    term._tag === "nested" ? leastOverHidden(term, x, options) : valueOf(term, x),
  )
  return values.reduce((sum, share) => sum + share, 0)
}

const valueAt = (penalty: Penalty, x: Vec): number => {
  const { terms } = checkPenalty("Penalty.value: the first argument", penalty)
  checkFinite("Penalty.value: x", x)
  for (const F of terms.map(operatorOf)) checkSameShape("Penalty.value: x", x, F.domain, `the domain of ${F}`)
  return finish(penaltyAt(penalty, x, {}))
}

/**
 * The value of a penalty at x. That of `tgv` takes a solve, and a denoiser has none.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const ridge = Penalty.lp(Op.identity([2]), { p: 2, tau: 1 })
 * console.log(Penalty.value(ridge, Vec.real([3, 4]))) // => 12.5
 * ```
 */
export const value: {
  (x: Vec): (penalty: Penalty) => number
  (penalty: Penalty, x: Vec): number
} = /* @__PURE__ */ dual((args) => args.length !== 1 || !(args[0] instanceof Vec), valueAt)
