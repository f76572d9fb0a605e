/**
 * FIRLS.
 *
 * Objective: any, and made for structured sparsity: τΣ‖(Φx)_group‖ with groups that may overlap.
 * System: (AᴴC⁻¹A + τΦᴴDΦ)x = AᴴC⁻¹b at each outer step, by CG with the preconditioner Φᴴ(āI + τD)⁻¹Φ.
 * By default the objective never rises.
 * Reference: Chen, Huang, He and Li, CVPR 2014.
 */
import { requireSubspace } from "../problem/applicability.ts"
import { gcgls } from "../krylov/gcgls.ts"
import { primalSolve } from "./inner-solve.ts"
import type { Method } from "../problem/method.ts"
import { REWEIGHTING_KEYS } from "../problem/options.ts"
import { ReweightedPenalty } from "./reweighted-penalty.ts"
import { reweight } from "./reweighting.ts"
import { inOneStep } from "./single-step.ts"

export const firls: Method = {
  options: [...REWEIGHTING_KEYS, "preconditioner"],
  stopsOn: "objective",
  maxIterations: 300,
  *begin(model, options) {
    const { preconditioner = "pseudoDiagonal" } = options
    requireSubspace(model, "firls")
    yield* model.requirePrecision("firls")
    if (model.terms.length === 0) return yield* inOneStep(gcgls, model, { ...options, preconditioner })
    const [penalty, x] = [yield* ReweightedPenalty.of(model), model.startAt(options.x0)]
    return yield* reweight(
      model,
      { penalty, x, inner: yield* primalSolve(model, penalty, x, preconditioner), epsilonInside: true },
      options,
    )
  },
}
