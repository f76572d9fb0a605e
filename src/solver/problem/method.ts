import type { Summand } from "../../penalty/summand.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Model } from "./model.ts"
import type { SolveOptions } from "./options.ts"

/** What a method reports of its current point. It tells the driver when to measure the optimality, and proves nothing. */
export interface Progress {
  readonly objective: number
  /** Whether the method takes itself for done. Where it has no opinion, the driver waits for a flat history. */
  readonly ready?: boolean | undefined
  /** Further steps would change nothing. */
  readonly stalled?: boolean
  readonly gap?: number | undefined
}

/** A method's guesses at the dual variables. Any guess gives a valid measure of optimality, and a good one a tight measure. */
export interface Multipliers {
  /** Adds onto a buffer the subgradient that belongs to `term`, the k-th of `model.summands()`. */
  addSubgradient?(k: number, onto: Buffer, term: Summand): void
  /** One over the length of that term's proximal steps. Without convexity, a fixed point depends on it. */
  weightOf?(k: number): number
  /** Whether those guesses are worth improving first. */
  readonly rough?: boolean
  /** The r of Cr + Ax = b, from a method that keeps it apart from x. Without C⁻¹ it must. */
  r?(): Buffer
}

/** A method under way. */
export interface Stepper extends Multipliers {
  /** The point that the last report is about. */
  x(): Buffer
  readonly start: Progress
  step(): Work<Progress>
  /** Where the gap costs a product of its own: work that gives that of the current point, at any later time. */
  deferGap?(): Work<(() => Work<number>) | undefined>
  /** In place of the method's own figure. */
  readonly products?: number | undefined
  /** The rounding error in the objectives that it reports, where that exceeds their last digits. */
  readonly noise?: number
}

export interface Method {
  /** The options that it takes beside the common ones. */
  readonly options: ReadonlyArray<keyof SolveOptions>
  /** The defaults. */
  readonly tolerance: number
  readonly maxIterations: number
  /** About how many products with A and Aᴴ a step takes; 1 by default. */
  readonly products?: number
  /** Throws a tagged error if the method does not apply. */
  begin(model: Model, options: SolveOptions & { readonly tolerance: number }): Work<Stepper>
}
