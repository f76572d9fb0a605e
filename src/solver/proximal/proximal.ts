/** The proximal step of the penalty and the constraints: the x that minimizes ½‖x − v‖² + step·penalty(x). */
import { isIdentity } from "../../operator/algebra/identity.ts"
import { simplify, structureOf } from "../../operator/core/simplify.ts"
import type { CompiledTerm } from "../../penalty/compiled-term.ts"
import { overlaps } from "../../penalty/disjoint.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { dualProximal } from "./dual-proximal.ts"
import { UnsupportedError } from "../problem/errors.ts"
import type { Model } from "../problem/model.ts"

/**
 * Overwrites v with the result, and gives the penalty there and a bound on how far the result is from the minimum.
 * That error may be `slack` times the decrease that the move from `origin` promises.
 */
export type Proximal = (
  v: Buffer,
  step: number,
  origin: Buffer,
  slack: number,
) => Work<{ value: number; error: number }>

/** Whether the step is one shrinkage: of disjoint groups, under one unitary operator that respects the constraints. */
export const hasExactProximal = (model: Model): boolean => {
  const [term, ...others] = model.terms
  if (!term) return true
  const { support, nonNegative } = model.problem.constraint ?? {}
  const { unitary, real } = structureOf(term.F)
  if (others.length || overlaps(term) || !unitary) return false
  if (support || nonNegative) return isIdentity(simplify(term.F)) && !term.prior
  return !model.dropsImaginary || (real && !term.prior?.im)
}

export const isConvex = (model: Model): boolean => model.terms.every(({ potential }) => potential.convex)

const exactProximal = (model: Model, term: CompiledTerm | undefined): Proximal =>
  function* (v, step) {
    model.project(v)
    if (!term) return { value: 0, error: 0 }
    const z = term.analyze(v)
    const value = term.shrink(z, step)
    if (term.offset) blas.addScaled(model.plan, z, 1, term.offset)
    term.F.adjoint(z, v)
    return { value, error: 0 }
  }

export function* proximalFor(model: Model, method: string): Work<Proximal> {
  if (hasExactProximal(model)) return exactProximal(model, (yield* model.compiledTerms())[0])
  if (isConvex(model)) return yield* dualProximal(model)
  throw new UnsupportedError({
    message: `${method} takes a penalty that is not convex only as one term, with a unitary operator and groups that do not overlap. Use irls or solve.`,
  })
}
