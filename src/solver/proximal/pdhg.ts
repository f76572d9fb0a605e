/**
 * The primal-dual hybrid gradient method, over-relaxed and with diagonal step lengths.
 *
 * Objective: any sum of convex terms, with any constraint and any C; or a fixed point of denoisers. It solves no system,
 * and a step applies each operator and its adjoint once. The objective need not fall at every step.
 * References: Chambolle and Pock, Journal of Mathematical Imaging and Vision 40, 2011; Condat, Journal of Optimization
 * Theory and Applications 158, 2013.
 */
import * as blas from "../../runtime/machine/blas.ts"
import { refuse } from "../problem/applicability.ts"
import type { Method } from "../problem/method.ts"
import { Saddle } from "./saddle.ts"

/** It must stay below 2, and below 1.5 beside a gradient. */
const RELAXATION = { proximal: 1.9, gradient: 1.45 }

export const pdhg: Method = {
  options: [],
  tolerance: 1e-6,
  maxIterations: 20_000,
  *begin(model, { x0 }) {
    const { plan, columns, feasible } = model
    const terms = yield* model.summands()
    if (terms.some(({ convex, valued }) => valued && !convex)) yield* refuse(model, "pdhg", "takes only convex terms")
    const [x, p] = [feasible.startAt(x0), plan.vector(columns)]
    const saddle = yield* Saddle.of(model, x, x0 !== undefined)
    const { duals } = saddle
    const ρ = terms.some(({ valued }) => !valued) ? 1 : RELAXATION[saddle.explicit ? "gradient" : "proximal"]
    // The state is p = x − T·ΣFᴴy and each q = y − σ(Fx − offset), which the relaxation moves past their new values.
    const restart = (): number => {
      for (const { term, y, q, σ } of duals) blas.combine(plan, q, 1, y, -σ, term.analyze(x, q))
      blas.fill(plan, p, 0)
      return saddle.descend(x, p, 1)
    }
    let [steps, adaptAt] = [0, 3]
    return {
      x: () => x,
      r: saddle.residual,
      noise: saddle.smooth.noise,
      start: { objective: duals.reduce((sum, { term }) => sum + term.valueAt(x), restart()) },
      addSubgradient: (k, onto) => blas.addScaled(plan, onto, 1, duals[k].y),
      weightOf: (k) => duals[k].σ,
      *step() {
        saddle.proximal(p, x) // x = prox of T·f at p
        const values = duals.reduce((sum, { term, y, q, σ }) => sum + term.updateDual(term.analyze(x, y), q, σ, ρ), 0)
        if (++steps < adaptAt) return { objective: values + saddle.descend(x, p, ρ) }
        // Ever rarer changes keep the convergence of fixed step lengths.
        adaptAt = Math.ceil(1.3 * steps) + 2
        saddle.balance(x)
        return { objective: values + restart() }
      },
    }
  },
}
