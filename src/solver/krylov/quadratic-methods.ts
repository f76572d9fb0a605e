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
import { requireCommuting, requireInverseC, requireQuadratic, requireSubspace } from "../problem/applicability.ts"
import { MissingInverseError } from "../problem/errors.ts"
import type { Method, Progress } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import { gcgls } from "./gcgls.ts"
import { gcgme } from "./gcgme.ts"

/** Up to this size any factorization is quick. */
const SMALL = 256
/** No residual can be asked to fall below this many units of rounding. */
const ROUNDING = 64

/** (τR)⁻¹ for the gap, unless finding it would cost more than the solve. */
function* inverseAtHand({ penalty: { R }, columns }: Model): Work<Operator | undefined> {
  if (!R || (columns > SMALL && leavesOf(R).some(({ traits }) => traits.stored))) return undefined
  return yield* columns > SMALL ? structuralInverse(R) : inverseOf(R)
}

export const byGcgls: Method = {
  options: ["preconditioner"],
  stopsOn: "residual",
  maxIterations: 2000,
  *begin(model, { x0, tolerance, preconditioner = "none" }) {
    requireQuadratic(model, "gcgls")
    requireSubspace(model, "gcgls")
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
    /** An estimate of the gap that needs no R⁻¹, from the penalty's curvature along s. */
    const excess = (): number =>
      plan.borrow(x.length, (Rs) => {
        if (!penalty.R) return 0
        penalty.R(cg.s, Rs)
        const curvature = blas.dot(plan, cg.s, Rs) / cg.squaredResidual()
        return curvature > 0 ? cg.squaredResidual() / (2 * curvature) : 0
      })
    const report = (stalled: boolean): Progress => {
      const [objective, relative] = [cg.objective(), Math.sqrt(cg.squaredResidual() / (reference || 1))]
      const plain = relative > tolerance || relative <= ROUNDING * plan.epsilon || stalled
      // A few heavily weighted data can make up all of the right-hand side, and hide that the rest is far from solved.
      return {
        objective,
        stalled,
        residual: plain ? relative : Math.max(relative, excess() / Math.abs(objective) || 0),
      }
    }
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
  stopsOn: "residual",
  maxIterations: 2000,
  *begin(model, { x0 }) {
    requireQuadratic(model, "gcgme")
    requireSubspace(model, "gcgme")
    const { plan, data, penalty } = model
    const R = penalty.R ?? (data.interpolates ? identity(model.problem.A.domain) : undefined)
    if (!R)
      throw new MissingInverseError({
        message:
          "gcgme needs R⁻¹, but there is no penalty with τ > 0. Use gcgls for least squares, or C = Op.zero for the least-norm solution of Ax = b.",
        operand: "R",
      })
    requireCommuting(model, "gcgme", [R])
    const inverseR = yield* inverseOf(R)
    if (!inverseR)
      throw new MissingInverseError({
        message: `gcgme needs R⁻¹, but τR = ${R} has no exact inverse. Use gcgls, which needs only R.`,
        operand: "R",
      })

    const cg = yield* gcgme(model, yield* penalty.quadratic(), yield* compile(plan, inverseR))
    cg.restart()
    const reference = Math.max(cg.squaredResidual(), blas.squaredNorm(plan, data.b)) || 1
    if (x0) {
      cg.aimAt(model.feasible.startAt(x0))
      cg.restart()
    }
    const report = (stalled: boolean): Progress => ({
      objective: penalty.R ? cg.objective() : 0,
      residual: Math.sqrt(cg.squaredResidual() / reference),
      stalled,
      gap: cg.gap(),
    })
    return {
      x: () => cg.x,
      start: report(false),
      *step() {
        return report(cg.step() === 0)
      },
    }
  },
}
