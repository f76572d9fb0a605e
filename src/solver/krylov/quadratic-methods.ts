/** GCGLS and GCGME as methods: what each takes, where it starts, and what it reports. */
import { identity } from "../../operator/algebra/identity.ts"
import { inverseOf, structuralInverse } from "../../operator/algebra/inverse.ts"
import { applyIn } from "../../operator/core/apply.ts"
import { compile } from "../../operator/core/compile.ts"
import { leavesOf } from "../../operator/core/leaves.ts"
import type { Operator } from "../../operator/core/operator.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { openPlan, using } from "../../runtime/machine/plan.ts"
import { cached, type Work } from "../../runtime/machine/work.ts"
import { dot } from "../../vector/arithmetic.ts"
import { preconditionerFor } from "../precondition/preconditioner.ts"
import {
  lacksInverse,
  requireCommuting,
  requireInverseC,
  requireQuadratic,
  requireLinearSteps,
} from "../problem/applicability.ts"
import type { Method, Progress } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import { gcgls } from "./gcgls.ts"
import { gcgme } from "./gcgme.ts"

/** Up to this size any factorization is quick. */
const SMALL = 256

/** (τR)⁻¹ for the gap, unless finding it would cost more than the solve. */
function* inverseAtHand({ penalty: { R }, columns }: Model): Work<Operator | undefined> {
  if (!R || (columns > SMALL && leavesOf(R).some(({ traits }) => traits.stored))) return undefined
  return yield* columns > SMALL ? structuralInverse(R) : inverseOf(R)
}

export const byGcgls: Method = {
  options: ["preconditioner"],
  tolerance: 1e-8,
  maxIterations: 2000,
  *begin(model, { x0, tolerance, preconditioner = "none" }) {
    yield* requireQuadratic(model, "gcgls")
    yield* requireLinearSteps(model, "gcgls")
    yield* requireInverseC(model, "gcgls")
    const { plan } = model
    const [penalty, x] = [yield* model.penalty.quadratic(), plan.vector(model.columns)]
    const cg = yield* gcgls(model, penalty, x)
    const inverseM = yield* (yield* preconditionerFor(model, preconditioner, []))()

    // The residual at zero is the right-hand side, which the tolerance is relative to.
    cg.restart(inverseM)
    const reference = cg.squaredResidual()
    if (x0 && reference > 0) {
      blas.copy(plan, x, model.feasible.startAt(x0))
      cg.restart(inverseM)
    }
    const report = (stalled: boolean): Progress => ({
      objective: cg.objective(),
      ready: cg.squaredResidual() <= tolerance ** 2 * reference,
      stalled,
    })
    const inverse = cached(() => inverseAtHand(model))
    return {
      x: () => x,
      start: report(false),
      *step() {
        return report(cg.step() === 0)
      },
      *deferGap() {
        const inverseR = yield* inverse()
        if (!inverseR) return undefined
        const s = plan.read(cg.s, inverseR.domain)
        return () =>
          using(openPlan(plan.complex), function* (own) {
            return dot(s, yield* applyIn(own, inverseR, s)).re / 2
          })
      },
    }
  },
}

export const byGcgme: Method = {
  options: [],
  tolerance: 1e-8,
  maxIterations: 2000,
  *begin(model, { x0, tolerance }) {
    yield* requireQuadratic(model, "gcgme")
    yield* requireLinearSteps(model, "gcgme")
    const { plan, data, penalty } = model
    if (!penalty.R && !data.interpolates)
      yield* lacksInverse(model, "R", "gcgme needs R⁻¹, but there is no penalty with τ > 0")
    if (penalty.R) yield* requireCommuting(model, "gcgme", [penalty.R])
    const inverseR =
      (penalty.R ? yield* penalty.inverseR() : identity(model.problem.A.domain)) ??
      (yield* lacksInverse(model, "R", `gcgme needs R⁻¹, but τR = ${penalty.R} has no exact inverse`))

    const cg = yield* gcgme(model, yield* penalty.quadratic(), yield* compile(plan, inverseR))
    cg.restart()
    const reference = Math.max(cg.squaredResidual(), blas.squaredNorm(plan, data.b)) || 1
    if (x0) {
      cg.aimAt(model.feasible.startAt(x0))
      cg.restart()
    }
    const report = (stalled: boolean): Progress => ({
      objective: penalty.R ? cg.objective() : 0,
      ready: cg.squaredResidual() <= tolerance ** 2 * reference,
      stalled,
      gap: cg.gap(),
    })
    return {
      x: () => cg.x,
      r: () => cg.r,
      start: report(false),
      *step() {
        return report(cg.step() === 0)
      },
    }
  },
}
