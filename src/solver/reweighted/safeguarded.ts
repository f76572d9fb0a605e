import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Model } from "../problem/model.ts"
import type { Schedule } from "./schedule.ts"

/** An inner solve that needs more steps is better served by new weights. */
const MAX_STEPS = 500
/** Without C⁻¹ nothing tells a safe descent, so the data must be fitted closely, which takes longer. */
const MAX_STEPS_WITHOUT_GAP = 2000
/** GCGME's x descends only once its gap is below the possible decrease. At 0.3 it found a poorer minimum for p = ½. */
const GAP_SHARE = 0.1
/** GCGLS stops once the last third of its steps brings less than this share of its decrease so far. */
const DECREASE_SHARE = 0.05
/** With fewer steps there is no last third to judge by. */
const LEAST_STEPS = 3
/** Without a gap, the relative residual goes this far below the outer loop's progress, so that it does not pass for progress. */
const RESIDUAL_PER_PROGRESS = 1e-3
/** And in the end this far below the tolerance. */
const RESIDUAL_PER_TOLERANCE = 1e-2
/** Beyond this, the extrapolated weights overshoot more often than they help. */
const MAX_MOMENTUM = 0.9

/**
 * Each inner solve runs until it has descended, the weights come from an extrapolated point while that helps,
 * and the answer is the best point so far. So J never rises. `start` is J at x, and `first` the first anchor.
 */
export function* safeguarded(model: Model, x: Buffer, first: Buffer, start: number, tolerance: number): Work<Schedule> {
  const { plan, data } = model
  const { combine, copy, squaredNorm } = blas.on(plan)
  // Without C⁻¹ the objectives of points that fit the data unequally well cannot be compared.
  const comparable = yield* data.weighable()
  const [anchor, previous, answer] = [first, plan.vector(x.length), comparable ? plan.vector(x.length) : x]
  copy(previous, x)
  copy(answer, x)
  let [least, descents, progress] = [start, 0, 1]
  return {
    anchor,
    answer,
    enoughOfGcgls() {
      const totals: Array<number> = []
      return (steps, gain) => {
        totals.push((totals.at(-1) ?? 0) + gain)
        const lastThird = totals[steps] - totals[Math.floor((2 * steps) / 3)]
        return steps === MAX_STEPS || (steps >= LEAST_STEPS && lastThird <= DECREASE_SHARE * totals[steps])
      }
    },
    enoughOfGcgme(cg, objectiveBefore) {
      if (!comparable) {
        const share = Math.max(RESIDUAL_PER_TOLERANCE * tolerance, RESIDUAL_PER_PROGRESS * Math.min(progress, 1))
        const goal = share ** 2 * squaredNorm(data.b)
        return (steps) => steps === MAX_STEPS_WITHOUT_GAP || cg.squaredResidual() <= goal
      }
      const before = objectiveBefore()
      return (steps) =>
        steps === MAX_STEPS || cg.gap()! <= GAP_SHARE * Math.max(before - cg.dual(), plan.epsilon * before)
    },
    review(objective, decrease) {
      progress = decrease && Math.abs(decrease / objective)
      descents = decrease > 0 && decrease < Infinity ? descents + 1 : 0
      const momentum = Math.min(MAX_MOMENTUM, descents / (descents + 2))
      combine(anchor, 1 + momentum, x, -momentum, previous)
      copy(previous, x)
      if (comparable && !(objective < least)) return least
      copy(answer, x)
      return (least = objective)
    },
  }
}
