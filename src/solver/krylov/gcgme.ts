/**
 * GCGME.
 *
 * Objective: ½‖Ax − b‖²_{C⁻¹} + ½τxᴴRx. System: (AR⁻¹Aᴴ/τ + C)r = b, which needs R⁻¹ and C.
 * The dual objective rises at every step; J itself may not fall. With C = 0 this is Craig's method, CGME.
 * Reference: de Leeuw den Bouter, van Gijzen and Remis, SN Applied Sciences 1:1736, 2019.
 */
import { compile } from "../../operator/core/compile.ts"
import { identity } from "../../operator/algebra/identity.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { requireCommuting, requireQuadratic, requireSubspace } from "../problem/applicability.ts"
import { DualSystem } from "./dual-system.ts"
import { MissingInverseError } from "../problem/errors.ts"
import type { Method, Progress } from "../problem/method.ts"

export const gcgme: Method = {
  options: [],
  stopsOn: "residual",
  maxIterations: 2000,
  *begin(model, { x0 }) {
    requireQuadratic(model, "gcgme")
    requireSubspace(model, "gcgme")
    const R = model.R ?? (model.interpolates ? identity(model.problem.A.domain) : undefined)
    if (!R)
      throw new MissingInverseError({
        message:
          "gcgme needs R⁻¹, but there is no penalty with τ > 0. Use gcgls for least squares, or C = Op.zero for the least-norm solution of Ax = b.",
      })
    requireCommuting(model, "gcgme", [R])
    const inverse = yield* inverseOf(R)
    if (!inverse)
      throw new MissingInverseError({
        message: `gcgme needs R⁻¹, but τR = ${R} has no exact inverse. Use gcgls, which needs only R.`,
      })

    const penalty = yield* model.quadratic()
    const system = yield* DualSystem.of(model, yield* compile(model.plan, inverse))
    system.reset(penalty)
    const reference = Math.max(system.squaredResidual, blas.squaredNorm(model.plan, model.b)) || 1
    if (x0) {
      system.aimAt(model.startAt(x0))
      system.reset(penalty)
    }
    const report = (): Progress => ({
      objective: model.R ? system.objective : 0,
      residual: Math.sqrt(system.squaredResidual / reference),
      stalled: system.stalled,
      gap: system.gap,
    })
    return {
      x: () => system.x,
      start: report(),
      *step() {
        system.step()
        return report()
      },
    }
  },
}
