import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Enough, Schedule } from "./schedule.ts"

/** The paper's schedule: weights from the last x, a fixed count of CG steps, and the last x as the answer. J can rise. */
export const published = (x: Buffer, cgSteps: number): Schedule => {
  const enough: Enough = (steps) => steps === cgSteps
  return {
    anchor: x,
    answer: x,
    enoughOfGcgls: () => enough,
    enoughOfGcgme: () => enough,
    review: (objective) => objective,
  }
}
