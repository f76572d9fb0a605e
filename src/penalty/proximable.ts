import type { Vec } from "../vector/vec.ts"

/** A function g of a vector, by pure functions. `Laws.proximal` checks that the two belong together. */
export interface Proximable {
  /** The u that minimizes step·value(u) + ½‖u − v‖². */
  readonly prox: (v: Vec, step: number) => Vec
  /** g(v), which may be Infinity. A denoiser has none, and a solve then claims only a fixed point. */
  readonly value?: (v: Vec) => number
  /** Whether g is convex. More methods apply if it is, and "converged" then means the least objective. */
  readonly convex?: boolean
  /** Shown in formulas and errors. */
  readonly name?: string
}
