import { listed, type Term } from "./listed-term.ts"
import { checkPenalty, type Penalty } from "./penalty.ts"
import { asQuadratic } from "./quadratic-form.ts"

/**
 * The terms of a penalty as frozen plain values, whose keys are the options of `quadratic` and `make`.
 * A term with p = 2 is listed as the solvers see it: as quadratic, with R = FᴴWF for its weights W.
 *
 * @example
 * ```ts
 * import { Op, Penalty } from "schur"
 *
 * const D = Op.difference([8])
 * const P = Penalty.sum(Penalty.lp(D, { p: 2, tau: 3 }), Penalty.lp(D, { p: 1, tau: 0.5 }))
 * console.log(Penalty.terms(P).map((term) => `${term._tag} ${term.tau}`).join(", ")) // => quadratic 3, potential 0.5
 * ```
 */
export const terms = (penalty: Penalty): ReadonlyArray<Term> =>
  Object.freeze(checkPenalty("Penalty.terms: the argument", penalty).terms.map(asQuadratic).map(listed))

/**
 * The formula of a penalty, which is also what `console.log` prints.
 *
 * @example
 * ```ts
 * import { Op, Penalty } from "schur"
 *
 * console.log(Penalty.show(Penalty.lp(Op.identity([8]), { p: 1, tau: 0.5 }))) // => 0.5·‖I[8]·x‖₁
 * ```
 */
export const show = (penalty: Penalty): string => checkPenalty("Penalty.show: the argument", penalty).toString()
