/**
 * GCGLS.
 *
 * Objective: ½‖Ax − b‖²_{C⁻¹} + ½τxᴴRx. System: (AᴴC⁻¹A + τR)x = AᴴC⁻¹b, which needs R and C⁻¹.
 * The objective falls at every step. Without a penalty this is CGLS.
 * Reference: de Leeuw den Bouter, van Gijzen and Remis, SN Applied Sciences 1:1736, 2019.
 */
import { compile } from "../../operator/core/compile.ts"
import { inverseOf, structuralInverse } from "../../operator/algebra/inverse.ts"
import { leavesOf } from "../../operator/core/leaves.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Run } from "../../runtime/machine/plan.ts"
import { cached, type Work } from "../../runtime/machine/work.ts"
import { requireQuadratic, requireSubspace } from "../problem/applicability.ts"
import type { Method, Progress } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import { preconditionerFor } from "../precondition/preconditioner.ts"
import { PrimalSystem } from "./primal-system.ts"

/** Up to this size any factorization is quick. */
const SMALL = 256
/** No residual can be asked to fall below this many units of rounding. */
const ROUNDING = 64

/** (τR)⁻¹ for the gap, unless finding it would cost more than the solve. */
function* inverseAtHand({ R, plan, columns }: Model): Work<Run | undefined> {
  if (!R || (columns > SMALL && leavesOf(R).some(({ traits }) => traits.stored))) return undefined
  const inverse = yield* columns > SMALL ? structuralInverse(R) : inverseOf(R)
  return inverse && (yield* compile(plan, inverse))
}

export const gcgls: Method = {
  options: ["preconditioner"],
  stopsOn: "residual",
  maxIterations: 2000,
  *begin(model, { x0, tolerance, preconditioner = "none" }) {
    requireQuadratic(model, "gcgls")
    requireSubspace(model, "gcgls")
    yield* model.requirePrecision("gcgls")
    const penalty = yield* model.quadratic()
    const system = yield* PrimalSystem.of(model, model.plan.vector(model.columns))
    const preconditioning = yield* preconditionerFor(model, preconditioner, [])
    system.precondition = yield* preconditioning()

    // The residual at zero is the right-hand side, which the tolerance is relative to.
    system.reset(penalty)
    let reference = system.squaredResidual
    if (x0 && reference > 0) {
      blas.copy(model.plan, system.x, model.startAt(x0))
      system.reset(penalty)
    }
    reference ||= 1
    const residual = (): number => {
      const relative = Math.sqrt(system.squaredResidual / reference)
      if (relative > tolerance || relative <= ROUNDING * model.plan.epsilon || system.stalled) return relative
      // A few heavily weighted data can make up all of the right-hand side, and hide that the rest is far from solved.
      return Math.max(relative, system.excess() / Math.abs(system.objective) || 0)
    }
    const report = (): Progress => ({
      objective: system.objective,
      residual: residual(),
      stalled: system.stalled,
    })
    const inverse = cached(() => inverseAtHand(model))
    return {
      x: () => system.x,
      start: report(),
      *step() {
        system.step()
        return report()
      },
      *gap() {
        const invertR = yield* inverse()
        return invertR && system.gap(invertR)
      },
    }
  },
}
