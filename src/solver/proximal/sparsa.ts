/**
 * SpaRSA.
 *
 * Objective: as for FISTA. It solves no system. Step lengths follow Barzilai and Borwein, and a step is accepted if it
 * falls below the highest of the last few objectives. The best point so far is the one reported.
 * Reference: Wright, Nowak and Figueiredo, IEEE Transactions on Signal Processing 57, 2009.
 */
import * as blas from "../../runtime/machine/blas.ts"
import type { Method } from "../problem/method.ts"
import { ProximalGradient } from "./proximal-gradient.ts"

const MEMORY = 5
const SUFFICIENT = 0.01

export const sparsa: Method = {
  options: [],
  tolerance: 1e-6,
  maxIterations: 10_000,
  *begin(model, { x0, tolerance }) {
    const descent = yield* ProximalGradient.of(model, "sparsa")
    const { noise } = descent.smooth
    let [current, next] = [descent.point(x0), descent.point()]
    const best = model.feasible.startAt(x0)
    let alpha = descent.smooth.curvatureOfData(next.Hx)
    let least = yield* descent.objective(current)
    const recent = [least]
    return {
      x: () => best,
      noise,
      products: descent.products,
      addSubgradient: descent.proximal.addSubgradient,
      weightOf: descent.proximal.weightOf,
      start: { objective: least },
      *step() {
        const ceiling = Math.max(...recent) + noise
        let trial = yield* descent.step(current, alpha, next)
        // With α at the curvature, only an inexact proximal step can fail, and a shorter one would not mend that.
        while (trial.objective > ceiling - (SUFFICIENT * alpha * trial.squaredMove) / 2 && trial.curvature > alpha) {
          alpha = Math.max(2 * alpha, trial.curvature / 2)
          yield
          trial = yield* descent.step(current, alpha, next)
        }
        if (trial.curvature > 0) alpha = Math.max(trial.curvature, alpha / 1000)
        ;[current, next] = [next, current]
        if (recent.push(trial.objective) > MEMORY) recent.shift()
        if (trial.objective <= least + noise) {
          least = trial.objective
          blas.copy(model.plan, best, current.x)
        }
        // The best point may stand still while the steps do not.
        const restless = Math.max(...recent) - least > noise + tolerance * Math.abs(least)
        return { objective: least, stalled: trial.stalled, ready: restless ? false : undefined }
      },
    }
  },
}
