/**
 * IRLS.
 *
 * Objective: any. System: at each outer step, the quadratic problem with τR = Σ τFᴴDF, by GCGME or GCGLS.
 * By default the objective never rises. For p < 1 the result is a local minimum.
 * Reference: de Leeuw den Bouter, van Gijzen and Remis, SN Applied Sciences 1:1736, 2019.
 */
import { CompiledTerm } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { roughImage } from "../estimate/rough-image.ts"
import { byGcgls, byGcgme } from "../krylov/quadratic-methods.ts"
import { refuse, requireLinearSteps } from "../problem/applicability.ts"
import type { Method, Stepper } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import { REWEIGHTING_KEYS, type ReweightingOptions } from "../problem/options.ts"
import { type InnerSolve, innerSolve } from "./inner-solve.ts"
import { published } from "./published.ts"
import { ReweightedPenalty } from "./reweighted-penalty.ts"
import { safeguarded } from "./safeguarded.ts"
import { inOneStep } from "../krylov/single-step.ts"
import { fixedEpsilon, shrinkingDelta } from "./smoothing.ts"

/** What IRLS and FIRLS do differently. */
export interface Variant {
  inner(penalty: ReweightedPenalty, x: Buffer): Work<InnerSolve>
  /** Whether a fixed ε is added to t², or to t^(2−p). */
  readonly epsilonInside: boolean
}

export function* reweight(
  model: Model,
  variant: Variant,
  { x0, epsilon, innerIterations, tolerance }: ReweightingOptions & { readonly tolerance: number },
): Work<Stepper> {
  const { plan, data } = model
  const [R, x, terms] = [
    yield* ReweightedPenalty.of(model),
    model.feasible.startAt(x0),
    yield* model.penalty.compiled(),
  ]
  const inner = yield* variant.inner(R, x)
  let misfit = data.interpolates ? 0 : yield* data.misfit(x)
  const start = misfit + (yield* model.penalty.value(x))

  const guess = yield* roughImage(model, plan.vector(x.length))
  const smoother =
    epsilon === undefined
      ? shrinkingDelta(model, terms, guess, { warm: x0 !== undefined, tolerance })
      : fixedEpsilon(terms, epsilon, variant.epsilonInside)
  if (x0) blas.copy(plan, guess, x)
  const schedule =
    innerIterations === undefined
      ? yield* safeguarded(model, x, guess, start, tolerance)
      : published(x, innerIterations)

  // The paper starts from D = I, which has the data's units only as far as its fixed ε does.
  let [anchor, before] = [x0 || epsilon === undefined ? guess : undefined, Infinity]
  return {
    x: () => schedule.answer,
    r: inner.r && (() => inner.r!),
    rough: true,
    addSubgradient: (k, onto, term) => term instanceof CompiledTerm && R.addPull(k, term, x, onto),
    start: { objective: start },
    *step() {
      R.update(anchor, smoother.current()) // R = FᴴDF, with D = 1 / (|Fx|^(2−p) + ε)
      misfit = yield* inner.solve(schedule, misfit) // x ≈ argmin ½‖Ax − b‖²_{C⁻¹} + ½τxᴴRx
      const J = misfit + (yield* model.penalty.value(x))

      const decrease = before - J
      const [objective, bias] = [schedule.review(J, decrease), smoother.review(J, decrease)]
      ;[anchor, before] = [schedule.anchor, J]
      // The best point may stand still while the steps and the smoothing do not.
      return { objective, ready: Math.max(Math.abs(decrease), bias) > tolerance * Math.abs(J) ? false : undefined }
    },
  }
}

export const irls: Method = {
  options: [...REWEIGHTING_KEYS, "inner", "schedule", "preconditioner"],
  tolerance: 1e-6,
  maxIterations: 300,
  products: 10,
  *begin(model, options) {
    yield* requireLinearSteps(model, "irls")
    if (options.inner === "gcgme" && options.preconditioner)
      yield* refuse(model, "irls", 'takes a preconditioner only with inner: "gcgls"')
    if (model.penalty.terms.length === 0) {
      const dual = options.inner === "gcgme" || !(yield* model.data.weighable())
      return yield* inOneStep(dual ? byGcgme : byGcgls, model, options)
    }
    return yield* reweight(model, { inner: (R, x) => innerSolve(model, R, x, options), epsilonInside: false }, options)
  },
}
