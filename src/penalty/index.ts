/**
 * Regularizers as immutable values. Each term adds τ Σ φ(‖(Fx)_group‖) to the objective, with φ(t) = tᵖ/p unless
 * another potential is given. Values add: `value(sum(P, Q), x) = value(P, x) + value(Q, x)`.
 *
 * @module
 */
export type { Groups, Overlap } from "./grouping.ts"
export { group, lp, make, Monoid, quadratic, scale, sum } from "./penalty.ts"
export type { GroupOptions, Penalty, QuadraticOptions, TermOptions } from "./penalty.ts"
export { huber, log, type Potential } from "./potential.ts"
export { type PotentialTerm, type QuadraticTerm, type Term, terms } from "./terms.ts"
export { tree } from "./tree.ts"
export { value } from "./value.ts"
