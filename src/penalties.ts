/**
 * Regularizers as immutable values. Each term adds τ times a function of Fx to the objective: Σ φ(‖(Fx)_group‖) with
 * φ(t) = tᵖ/p, or another. Values add: `value(sum(P, Q), x) = value(P, x) + value(Q, x)`.
 *
 * @module
 */
export * from "./penalty/index.ts"
// The value of a term with a hidden unknown takes a solve.
export { value } from "./solver/run/penalty-value.ts"
