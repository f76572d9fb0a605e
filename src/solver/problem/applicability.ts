/** Refusals that several methods share. Their advice names only methods that take the problem. */
import type { Operator } from "../../operator/core/operator.ts"
import { formulaOf } from "../../penalty/formula.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { MissingInverseError, UnsupportedError } from "./errors.ts"
import type { Model } from "./model.ts"

/** Whether GCGME has all that it needs. */
export function* suitsGcgme({ data, penalty, feasible }: Model): Work<boolean> {
  if (penalty.terms.length || feasible.bounds || data.loss) return false
  if (!penalty.R) return data.interpolates
  return feasible.commutesWith([penalty.R]) && (yield* penalty.inverseR()) !== undefined
}

function* alternative(model: Model): Work<string> {
  const { data, penalty, feasible } = model
  if (!(yield* data.weighable())) return (yield* suitsGcgme(model)) ? "gcgme" : "admm"
  if (feasible.bounds || !penalty.offersWeights) return penalty.convex ? "fista" : "admm"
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

function* requireSquares(model: Model, method: string): Work<void> {
  const { loss } = model.problem
  if (loss) yield* refuse(model, method, `takes only a sum of squares as the data term, and not ${loss}`)
}

/** What all methods need that solve linear systems in place of taking proximal steps. */
export function* requireLinearSteps(model: Model, method: string): Work<void> {
  const { feasible, penalty } = model
  yield* requireSquares(model, method)
  if (feasible.bounds)
    yield* refuse(model, method, `cannot keep x ${feasible.isCone ? "non-negative" : "within bounds"}`)
  const odd = penalty.terms.find((term) => !penalty.weighted.some((weighted) => weighted === term))
  if (odd)
    yield* refuse(model, method, `needs a weight of each term, and ${formulaOf(odd)} offers only a proximal step`)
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
  yield* requireSquares(model, method)
  if (yield* model.data.weighable()) return
  yield* lacksInverse(model, "C", `${method} needs C⁻¹, but C = ${model.data.C} has no exact inverse`)
}
