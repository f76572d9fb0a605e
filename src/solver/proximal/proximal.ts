/** The proximal step of the penalty and the constraints: the x that minimizes ½‖x − v‖² + step·penalty(x). */
import { isIdentity } from "../../operator/algebra/identity.ts"
import { simplify, structureOf } from "../../operator/core/simplify.ts"
import type { CompiledTerm } from "../../penalty/compiled-term.ts"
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
  const { support, nonNegative } = model.problem.constraint ?? {}
  const { unitary, real } = structureOf(term.F)
  if (others.length || overlaps(term) || !unitary) return false
  if (support || nonNegative) return isIdentity(simplify(term.F)) && !term.prior
  return !model.feasible.dropsImaginary || (real && !term.prior?.im)
}

const exactProximal = ({ plan, feasible, penalty }: Model, term: CompiledTerm | undefined): Proximal => {
  // With convexity the gradient at x tells the subgradient, so none is kept.
  const u = term && !penalty.convex ? plan.vector(term.size) : undefined
  return {
    *step(v, step) {
      feasible.project(v)
      if (!term) return 0
      return term.withCoefficients(v, (z) => {
        if (u) blas.copy(plan, u, z)
        const value = term.shrink(z, step)
        if (u) blas.combine(plan, u, 1 / step, u, -1 / step, z)
        if (term.offset) blas.addScaled(plan, z, 1, term.offset)
        term.F.adjoint(z, v)
        return value
      })
    },
    addSubgradient: (_, onto) => u && blas.addScaled(plan, onto, 1, u),
  }
}

export function* proximalFor(model: Model, method: string): Work<Proximal> {
  if (hasExactProximal(model)) return exactProximal(model, (yield* model.penalty.compiled())[0])
  if (model.penalty.convex) return yield* dualProximal(model)
  return yield* refuse(
    model,
    method,
    "takes a penalty that is not convex only as one term, with a unitary operator and groups that do not overlap",
  )
}
