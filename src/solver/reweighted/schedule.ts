import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Gcgls } from "../krylov/gcgls.ts"
import type { Gcgme } from "../krylov/gcgme.ts"

/** Asked before each CG step, with the count of steps so far and what the last one gained. */
export type Enough = (steps: number, gain: number) => boolean

/** What IRLS leaves open: where the weights come from, how long each inner solve runs, and which point is the answer. */
export interface Schedule {
  /** The point whose weights the next outer step takes. */
  readonly anchor: Buffer
  /** The point to report. */
  readonly answer: Buffer
  enoughOfGcgls(cg: Gcgls): Enough
  /** `before` gives the reweighted objective at the point where the outer step began. */
  enoughOfGcgme(cg: Gcgme, before: () => number): Enough
  /** Learns the objective at the new x, and how much it fell. Gives the objective at the answer. */
  review(objective: number, decrease: number): number
}
