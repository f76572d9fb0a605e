/** The proximal step of the penalty and the constraints: the x that minimizes ½‖x − v‖² + step·penalty(x). */
import { isIdentity } from "../../operator/algebra/identity.ts"
import { simplify, structureOf } from "../../operator/core/simplify.ts"
import type { Summand } from "../../penalty/summand.ts"
import { overlaps } from "../../penalty/disjoint.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { dualProximal, type Proximal } from "./dual-proximal.ts"
import { refuse } from "../problem/applicability.ts"
import type { Model } from "../problem/model.ts"

/** Whether the step is one shrinkage: of disjoint groups, under one unitary operator that respects the constraints. */
export const hasExactProximal = (model: Model): boolean => {
  const [term, ...others] = model.penalty.terms
  if (!term) return true
  const { hasSupport, bounds, isCone, dropsImaginary } = model.feasible
  const { unitary, real } = structureOf(term.F)
  if (others.length || overlaps(term) || !unitary) return false
  // Only a function of norms is known to keep zeros, signs and real numbers.
  if (term._tag === "proximal") return !model.feasible.constrained
  // In one dimension, the nearest allowed point to a convex function's minimizer is the allowed minimizer.
  if (!isCone && !(term.grouping._tag === "entries" && term.potential.convex)) return false
  if (hasSupport || bounds) return isIdentity(simplify(term.F)) && !term.prior
  return !dropsImaginary || (real && !term.prior?.im)
}

const exactProximal = ({ plan, feasible, penalty }: Model, term: Summand | undefined): Proximal => {
  // With convexity the gradient at x tells the subgradient, so none is kept.
  const u = term && !penalty.convex ? plan.vector(term.size) : undefined
  let weight = 1
  return {
    *step(v, step) {
      weight = 1 / step
      if (!term || feasible.isCone) feasible.project(v)
      else feasible.restrict(v)
      if (!term) return 0
      const value = term.withCoefficients(v, (z) => {
        if (u) blas.copy(plan, u, z)
        const shrunk = term.shrink(z, step)
        if (u) blas.combine(plan, u, 1 / step, u, -1 / step, z)
        if (term.offset) blas.addScaled(plan, z, 1, term.offset)
        term.F.adjoint(z, v)
        return shrunk
      })
      return feasible.isCone ? value : term.valueAt(feasible.project(v))
    },
    addSubgradient: (_, onto) => u && blas.addScaled(plan, onto, 1, u),
    weightOf: () => weight,
  }
}

export function* proximalFor(model: Model, method: string, maxSteps?: number): Work<Proximal> {
  const terms = yield* model.penalty.disjoint()
  if (terms.some(({ valued }) => !valued)) yield* refuse(model, method, "needs the value of each term")
  if (hasExactProximal(model)) return exactProximal(model, terms[0])
  if (model.penalty.convex) return yield* dualProximal(model, maxSteps)
  return yield* refuse(
    model,
    method,
    "takes a penalty that is not convex only as one term, with a unitary operator and groups that do not overlap",
  )
}
