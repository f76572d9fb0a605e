/** Refusals that several methods share. */
import type { Operator } from "../../operator/core/operator.ts"
import { structureOf } from "../../operator/core/simplify.ts"
import { UnsupportedError } from "./errors.ts"
import type { Model } from "./model.ts"

export const requireQuadratic = (model: Model, method: string): void => {
  if (model.terms.length === 0) return
  throw new UnsupportedError({
    message: `${method} takes only quadratic penalties (p = 2), and the one on ${model.terms[0].F} is not. Use irls or solve.`,
  })
}

export const requireSubspace = (model: Model, method: string): void => {
  if (!model.problem.constraint?.nonNegative) return
  throw new UnsupportedError({ message: `${method} cannot keep x non-negative. Use fista, sparsa, admm or solve.` })
}

/** Whether restricting to the constraints' subspace commutes with these operators. */
export const commutesWithConstraints = (model: Model, operators: ReadonlyArray<Operator>): boolean =>
  operators
    .map(structureOf)
    .every(({ real, diagonal }) => (real || !model.dropsImaginary) && (diagonal || !model.problem.constraint?.support))

export const requireCommuting = (model: Model, method: string, operators: ReadonlyArray<Operator>): void => {
  if (commutesWithConstraints(model, operators)) return
  throw new UnsupportedError({
    message: `${method} honors a real x only with a real penalty operator, and a support only with a diagonal one. Use gcgls, firls or solve.`,
  })
}
