/**
 * FISTA.
 *
 * Objective: a convex penalty, or one term under a unitary operator; any constraint. It solves no system.
 * The objective need not fall at every step. The momentum restarts when it points uphill, and the step length comes from
 * the curvature met so far, so no norm is computed beforehand.
 * Reference: Beck and Teboulle, SIAM Journal on Imaging Sciences 2, 2009; the restart is O'Donoghue and Candès's.
 */
import * as blas from "../../runtime/machine/blas.ts"
import type { Method } from "../problem/method.ts"
import { ProximalGradient } from "./proximal-gradient.ts"

export const fista: Method = {
  options: ["innerIterations"],
  tolerance: 1e-6,
  maxIterations: 5000,
  *begin(model, { x0, innerIterations }) {
    const { plan } = model
    const descent = yield* ProximalGradient.of(model, "fista", innerIterations)
    let [current, next] = [descent.point(x0), descent.point()]
    const ahead = descent.point(x0)
    let [L, t, last] = [descent.smooth.curvatureOfData(next.Hx), 1, Infinity]
    return {
      x: () => current.x,
      noise: descent.smooth.noise,
      products: descent.products,
      addSubgradient: descent.proximal.addSubgradient,
      weightOf: descent.proximal.weightOf,
      start: { objective: yield* descent.objective(current) },
      *step() {
        let trial = yield* descent.step(ahead, L, next, current)
        while (trial.curvature > 1.001 * L) {
          L = Math.max(trial.curvature, 1.3 * L)
          yield
          trial = yield* descent.step(ahead, L, next, current)
        }
        // Near the solution the moves avoid the steepest directions, so longer steps are worth a rare retry.
        if (descent.exact && trial.curvature > 0 && trial.curvature < 0.8 * L) L *= 0.95
        // Momentum piles up the errors of proximal steps that are cut short, until the objective climbs.
        if (trial.turnsBack || (innerIterations && !descent.exact && trial.objective > last)) t = 1
        last = trial.objective
        const earlier = t
        t = (1 + Math.sqrt(1 + 4 * t * t)) / 2
        const momentum = (earlier - 1) / t
        blas.combine(plan, ahead.x, 1 + momentum, next.x, -momentum, current.x)
        blas.combine(plan, ahead.Hx, 1 + momentum, next.Hx, -momentum, current.Hx)
        ;[current, next] = [next, current]
        return trial
      },
    }
  },
}
