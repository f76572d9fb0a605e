/**
 * Regularizers as immutable values. Each term adds τ Σ φ(‖(Fx)_group‖) to the objective, with φ(t) = tᵖ/p unless
 * another potential is given. Values add: `value(sum(P, Q), x) = value(P, x) + value(Q, x)`.
 *
 * @module
 */
export { group, lp, make, quadratic, scale, tree, value } from "./call-forms.ts"
export type { Groups, Overlap } from "./grouping.ts"
export type { PotentialTerm, QuadraticTerm, Term } from "./listed-term.ts"
export { Monoid, sum } from "./penalty.ts"
export type { GroupOptions, Penalty, QuadraticOptions, TermOptions } from "./penalty.ts"
export { huber, log, type Potential } from "./potential.ts"
export { show, terms } from "./terms.ts"
