/** Which method suits a problem. The rules use its structure and a few products; the benchmark "choice" measures them. */
import { add } from "../../operator/algebra/add.ts"
import { compile } from "../../operator/core/compile.ts"
import { structuralInverse } from "../../operator/algebra/inverse.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { spectrumOf } from "../../operator/core/simplify.ts"
import { overlaps } from "../../penalty/disjoint.ts"
import { shrinksInClosedForm } from "../../penalty/shrinkage.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { commutesWithConstraints } from "../problem/applicability.ts"
import { meanDiagonal } from "../estimate/diagonals.ts"
import type { Explanation } from "./explain.ts"
import { lanczos, rangeOf } from "../estimate/lanczos.ts"
import type { Model } from "../problem/model.ts"
import { type MethodName, REWEIGHTING_KEYS, type SolveOptions } from "../problem/options.ts"
import { hasExactProximal, isConvex } from "../proximal/proximal.ts"
import { exactSpectra } from "../precondition/eigenbasis.ts"

/** Below this ratio of τR to AᴴC⁻¹A, in mean diagonals, a preconditioner costs more than it saves. */
const STRONG_PENALTY = 8
/** Above this ratio of the largest to the mean eigenvalue of AᴴC⁻¹A, gradient steps are too short. */
const STIFF = 30

const pick = (method: MethodName, reason: string, preconditioner?: Explanation["preconditioner"]): Explanation => ({
  method,
  reason,
  preconditioner,
})

/** The condition number, where the eigenvalues are known. */
const knownCondition = (M: Operator): number | undefined => {
  const values = spectrumOf(M)?.values.re
  if (!values) return undefined
  const { smallest, largest } = rangeOf(values)
  return largest / Math.max(0, smallest)
}

function* forQuadratic(model: Model): Work<Explanation> {
  const { plan, R, C } = model
  if (!R) return pick("gcgls", "Without a penalty this is least squares, which CG solves from the data term alone.")
  const normal = yield* model.normal()

  const exact = exactSpectra([normal, R])?.basis && (yield* structuralInverse(add(normal, R)))
  if (exact)
    return pick(
      "gcgls",
      "The data term and the penalty share an eigenbasis, so the preconditioner is the exact inverse.",
      exact,
    )

  const strength = (yield* meanDiagonal(plan, R)) / (yield* meanDiagonal(plan, normal))
  const [ofR, ofC] = [knownCondition(R), C ? knownCondition(C) : 1]
  const invertible = ofR !== undefined && ofR < 1e12 && commutesWithConstraints(model, [R])
  if (invertible && ofC !== undefined && ofR > 10 * ofC && strength * Math.sqrt(1 / ofR) > 1) {
    return pick(
      "gcgme",
      `κ(R) = ${ofR.toPrecision(3)} far exceeds κ(C) = ${ofC.toPrecision(3)}, τ is past the crossover, and R⁻¹ is exact.`,
    )
  }
  if (strength > STRONG_PENALTY && ofR !== 1)
    return pick(
      "gcgls",
      "The penalty is quadratic and outweighs the data term, so āI + τR is close to the whole system.",
      "pseudoDiagonal",
    )
  return pick("gcgls", "The penalty is quadratic, and too weak or too even to be worth inverting.")
}

/** The largest eigenvalue of AᴴC⁻¹A over its mean, roughly. */
function* stiffness(model: Model, normal: Operator): Work<number> {
  const mean = yield* meanDiagonal(model.plan, normal)
  const { largest } = yield* lanczos(model.plan, yield* compile(model.plan, normal), model.columns, {
    maxSteps: 3,
    tolerance: 0,
  })
  return largest / mean
}

function* forSparse(model: Model): Work<Explanation> {
  const signed = model.problem.constraint?.nonNegative === true
  if (!isConvex(model)) {
    if (!signed)
      return pick("irls", "The penalty is not convex, and reweighting from a smoothed start finds the lowest minima.")
    return pick(
      hasExactProximal(model) ? "fista" : "admm",
      "The penalty is not convex, and reweighting cannot keep x non-negative.",
    )
  }
  if (!signed && !model.terms.some(({ potential }) => shrinksInClosedForm(potential))) {
    return pick("irls", "The potential has no closed-form shrinkage, and reweighting needs only its weight.")
  }
  if (hasExactProximal(model)) return pick("fista", "The penalty is convex and its proximal step is one shrinkage.")
  const normal = yield* model.normal()
  if (signed) return pick("fista", "The iterated proximal step of FISTA keeps x non-negative at no further cost.")
  if (spectrumOf(normal) && model.terms.some(overlaps)) {
    return pick("firls", "Overlapping groups only add up their weights, and āI is close to AᴴC⁻¹A.", "pseudoDiagonal")
  }
  if (spectrumOf(normal))
    return pick(
      "admm",
      "The penalty has no cheap proximal step, but a fast transform diagonalizes AᴴC⁻¹A, so the linear solves are cheap.",
    )
  if ((yield* stiffness(model, normal)) > STIFF) {
    return pick(
      "firls",
      "The penalty has no cheap proximal step and A is badly conditioned, which CG handles better than gradient steps.",
      "pseudoDiagonal",
    )
  }
  return pick(
    "fista",
    "A is well conditioned and has no fast inverse, so gradient steps with an iterated proximal step use it least.",
  )
}

export function* choose(model: Model, options: SolveOptions): Work<Explanation> {
  const { method, preconditioner } = options
  const quadratic = model.terms.length === 0
  if (method) return pick(method, "It was asked for.", preconditioner)
  if (options.rho) return pick("admm", "Only ADMM takes rho.")
  if ([...REWEIGHTING_KEYS, "inner", "schedule"].some((key) => key in options))
    return pick("irls", "The options ask for reweighting.", preconditioner)
  if (preconditioner) return pick(quadratic ? "gcgls" : "firls", "A preconditioner was given.", preconditioner)
  if (!(yield* model.weighable()))
    return pick(quadratic ? "gcgme" : "irls", "C has no exact inverse, and only GCGME does without one.")
  return quadratic && !model.problem.constraint?.nonNegative ? yield* forQuadratic(model) : yield* forSparse(model)
}
