import type { Work } from "../../runtime/machine/work.ts"
import type { Method, Stepper } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import type { SolveOptions } from "../problem/options.ts"

/** The CG steps of an outer step, once CG has taken itself for done and the driver has not. */
const FURTHER_STEPS = 20

/** A quadratic problem has nothing to reweight or split, so an outer step is just a run of CG steps that never restarts. */
export function* inOneStep(
  method: Method,
  model: Model,
  options: SolveOptions & { readonly tolerance: number },
): Work<Stepper> {
  const stepper = yield* method.begin(model, {
    ...options,
    tolerance: Math.max(options.tolerance / 100, 4 * model.plan.epsilon),
  })
  let progress = stepper.start
  return {
    ...stepper,
    *step() {
      const count = options.innerIterations ?? (progress.ready ? FURTHER_STEPS : method.maxIterations)
      const overruled = progress.ready
      for (let k = 0; k < count && !progress.stalled && (overruled || !progress.ready); k++) {
        progress = yield* stepper.step()
        yield
      }
      return progress
    },
  }
}
