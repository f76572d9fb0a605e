/** Refusals that several methods share. Their advice names only methods that take the problem. */
import type { Operator } from "../../operator/core/operator.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { MissingInverseError, UnsupportedError } from "./errors.ts"
import type { Model } from "./model.ts"

/** Whether GCGME has all that it needs. */
export function* suitsGcgme({ data, penalty, feasible }: Model): Work<boolean> {
  if (penalty.terms.length || feasible.nonNegative) return false
  if (!penalty.R) return data.interpolates
  return feasible.commutesWith([penalty.R]) && (yield* penalty.inverseR()) !== undefined
}

function* alternative(model: Model): Work<string> {
  const { data, penalty, feasible } = model
  if (!(yield* data.weighable())) return (yield* suitsGcgme(model)) ? "gcgme" : "admm"
  if (feasible.nonNegative) return penalty.convex ? "fista" : "admm"
  return penalty.terms.length ? "irls" : "gcgls"
}

/** The last sentence of a refusal. */
export function* advice(model: Model): Work<string> {
  // FOCUSS supplies that C itself, and no other method does.
  return `Use ${yield* alternative(model)} or solve${model.data.interpolates ? ", with C = Op.zero" : ""}.`
}

export function* refuse(model: Model, method: string, what: string): Work<never> {
  throw new UnsupportedError({ message: `${method} ${what}. ${yield* advice(model)}`, method })
}

export function* lacksInverse(model: Model, operand: "C" | "R", why: string): Work<never> {
  throw new MissingInverseError({ message: `${why}. ${yield* advice(model)}`, operand })
}

export function* requireQuadratic(model: Model, method: string): Work<void> {
  const [term] = model.penalty.terms
  if (term) yield* refuse(model, method, `takes only quadratic penalties (p = 2), and the one on ${term.F} is not`)
}

export function* requireSubspace(model: Model, method: string): Work<void> {
  if (model.feasible.nonNegative) yield* refuse(model, method, "cannot keep x non-negative")
}

export function* requireCommuting(model: Model, method: string, operators: ReadonlyArray<Operator>): Work<void> {
  if (model.feasible.commutesWith(operators)) return
  yield* refuse(
    model,
    method,
    "honors a real x only with a real penalty operator, and a support only with a diagonal one",
  )
}

export function* requireInverseC(model: Model, method: string): Work<void> {
  if (yield* model.data.weighable()) return
  yield* lacksInverse(model, "C", `${method} needs C⁻¹, but C = ${model.data.C} has no exact inverse`)
}
