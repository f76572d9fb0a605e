import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Model } from "./model.ts"
import type { SolveOptions } from "./options.ts"

/** What a method reports of its current point. The driver decides from this whether to stop. */
export interface Progress {
  readonly objective: number
  /** A relative measure of what remains to be done, which must fall to the tolerance. */
  readonly residual: number
  readonly gap?: number | undefined
  /** The point is optimal to rounding. */
  readonly exact?: boolean
  /** Rounding prevents further progress. */
  readonly stalled?: boolean
}

/** A method under way. */
export interface Stepper {
  /** The point that the last report is about. */
  x(): Buffer
  readonly start: Progress
  step(): Work<Progress>
  /** Where the gap costs a product of its own: work that gives that of the current point, at any later time. */
  deferGap?(): Work<(() => Work<number>) | undefined>
  /** The rounding error in the objectives that it reports, where that exceeds their last digits. */
  readonly noise?: number
}

export interface Method {
  /** The options that it takes beside the common ones. */
  readonly options: ReadonlyArray<keyof SolveOptions>
  /** Whether the residual alone shows convergence, or the objective must have settled too. */
  readonly stopsOn: "residual" | "objective"
  readonly maxIterations: number
  /** Throws a tagged error if the method does not apply. */
  begin(model: Model, options: SolveOptions & { readonly tolerance: number }): Work<Stepper>
}
