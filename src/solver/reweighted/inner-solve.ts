/** The quadratic solve inside one outer step of IRLS, by either Schur complement. */
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { DualSystem } from "../krylov/dual-system.ts"
import type { Model } from "../problem/model.ts"
import type { PreconditionedOptions } from "../problem/options.ts"
import { preconditionerFor } from "../precondition/preconditioner.ts"
import { PrimalSystem } from "../krylov/primal-system.ts"
import type { Refreshable } from "./reweighted-inverse.ts"
import type { ReweightedPenalty } from "./reweighted-penalty.ts"

export interface InnerSolve {
  /**
   * Lowers the reweighted objective from x, whose data term is `misfit`, in place.
   * Takes `steps` CG steps, or as many as a safe descent needs. Returns the new data term.
   * `progress` is the relative change of the objective in the step before.
   */
  solve(x: Buffer, misfit: number, steps: number | undefined, progress: number): Work<number>
}

const MAX_STEPS = 500
/** GCGME stops once its gap is below this share of the decrease that is possible. */
const GAP_SHARE = 0.1
/** GCGLS stops once its latest steps bring less than this share of its decrease so far. */
const DECREASE_SHARE = 0.05

export function* primalSolve(
  model: Model,
  penalty: ReweightedPenalty,
  x: Buffer,
  choice: NonNullable<PreconditionedOptions["preconditioner"]>,
): Work<InnerSolve> {
  const system = yield* PrimalSystem.of(model, x)
  const preconditioning = yield* preconditionerFor(model, choice, penalty.terms)
  return {
    *solve(_x, _misfit, steps) {
      system.precondition = yield* preconditioning()
      system.reset(penalty)
      const totals = [0]
      for (let k = 1; k <= (steps ?? MAX_STEPS) && !system.stalled; k++) {
        system.step()
        yield
        totals.push(totals[k - 1] + system.decrease)
        if (steps === undefined && k >= 3 && totals[k] - totals[Math.floor((2 * k) / 3)] <= DECREASE_SHARE * totals[k])
          break
      }
      return system.misfit
    },
  }
}

export function* dualSolve(
  model: Model,
  penalty: ReweightedPenalty,
  inverse: Refreshable,
  start: Buffer | undefined,
  tolerance: number,
): Work<InnerSolve> {
  const { plan } = model
  const system = yield* DualSystem.of(model, inverse.run)
  if (start) system.aimAt(start)
  const squaredData = blas.squaredNorm(plan, model.b)
  const floor = (4 * plan.epsilon) ** 2 * squaredData
  return {
    *solve(x, misfit, steps, progress) {
      // Without C⁻¹ there is no gap, so the residual goes well below the progress of the outer loop.
      const goal = Math.max(tolerance / 100, Math.min(progress, 1) / 1000) ** 2 * squaredData
      const before = steps === undefined ? misfit + model.quadraticValue(penalty, x) : NaN
      yield* inverse.refresh()
      system.reset(penalty)
      const descended = (): boolean => {
        const { gap } = system
        return gap === undefined
          ? system.squaredResidual <= goal
          : gap <= GAP_SHARE * Math.max(before - system.dual, plan.epsilon * before)
      }
      const limit = steps ?? (system.gap === undefined ? 4 * MAX_STEPS : MAX_STEPS)
      for (
        let k = 0;
        k < limit && !system.stalled && system.squaredResidual > floor && (steps !== undefined || !descended());
        k++
      ) {
        system.step()
        yield
      }
      blas.copy(plan, x, system.x)
      return system.misfit
    },
  }
}
