/**
 * Data terms, for the key `loss` of a problem. Without one the data term is ½‖r‖²_{C⁻¹}, with r = Ax − b.
 *
 * @module
 */
export { huber, l1, type Loss, within } from "./loss.ts"
export { poisson, type PoissonOptions } from "./poisson.ts"
