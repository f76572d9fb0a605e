import type { Work } from "../../runtime/machine/work.ts"
import type { Method, Stepper } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import type { SolveOptions } from "../problem/options.ts"

/** A quadratic problem has nothing to reweight, so an outer step is just a run of CG steps that never restarts. */
export function* inOneStep(
  method: Method,
  model: Model,
  options: SolveOptions & { readonly tolerance: number },
): Work<Stepper> {
  const stepper = yield* method.begin(model, options)
  const goal = Math.max(options.tolerance / 100, 4 * model.plan.epsilon)
  let progress = stepper.start
  return {
    ...stepper,
    start: { ...progress, exact: progress.residual <= goal },
    *step() {
      for (
        let k = 0;
        k < (options.innerIterations ?? method.maxIterations) && progress.residual > goal && !progress.stalled;
        k++
      ) {
        progress = yield* stepper.step()
        yield
      }
      return { ...progress, exact: progress.residual <= goal }
    },
  }
}
