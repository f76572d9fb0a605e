/**
 * FIRLS.
 *
 * Objective: any, and made for structured sparsity: τΣ‖(Φx)_group‖ with groups that may overlap.
 * System: (AᴴC⁻¹A + τΦᴴDΦ)x = AᴴC⁻¹b at each outer step, by CG with the preconditioner Φᴴ(āI + τD)⁻¹Φ.
 * By default the objective never rises.
 * Reference: Chen, Huang, He and Li, CVPR 2014.
 */
import { byGcgls } from "../krylov/quadratic-methods.ts"
import { requireInverseC, requireLinearSteps } from "../problem/applicability.ts"
import type { Method } from "../problem/method.ts"
import { REWEIGHTING_KEYS } from "../problem/options.ts"
import { overGcgls } from "./inner-solve.ts"
import { reweight } from "./irls.ts"
import { inOneStep } from "../krylov/single-step.ts"

export const firls: Method = {
  options: [...REWEIGHTING_KEYS, "preconditioner"],
  tolerance: 1e-6,
  maxIterations: 300,
  products: 10,
  *begin(model, options) {
    const { preconditioner = "pseudoDiagonal" } = options
    yield* requireLinearSteps(model, "firls")
    yield* requireInverseC(model, "firls")
    if (model.penalty.terms.length === 0) return yield* inOneStep(byGcgls, model, { ...options, preconditioner })
    return yield* reweight(
      model,
      { inner: (R, x) => overGcgls(model, R, x, preconditioner), epsilonInside: true },
      options,
    )
  },
}
