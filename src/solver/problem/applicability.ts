/** Refusals that several methods share. */
import type { Operator } from "../../operator/core/operator.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { MissingInverseError, UnsupportedError } from "./errors.ts"
import type { Model } from "./model.ts"

export const requireQuadratic = ({ penalty: { terms } }: Model, method: string): void => {
  if (terms.length === 0) return
  throw new UnsupportedError({
    message: `${method} takes only quadratic penalties (p = 2), and the one on ${terms[0].F} is not. Use irls or solve.`,
    method,
  })
}

export const requireSubspace = ({ feasible }: Model, method: string): void => {
  if (!feasible.nonNegative) return
  throw new UnsupportedError({
    message: `${method} cannot keep x non-negative. Use fista, sparsa, admm or solve.`,
    method,
  })
}

export const requireCommuting = ({ feasible }: Model, method: string, operators: ReadonlyArray<Operator>): void => {
  if (feasible.commutesWith(operators)) return
  throw new UnsupportedError({
    message: `${method} honors a real x only with a real penalty operator, and a support only with a diagonal one. Use gcgls, firls or solve.`,
    method,
  })
}

export function* requireInverseC({ data, penalty }: Model, method: string): Work<void> {
  if (yield* data.weighable()) return
  const advice = penalty.terms.length ? 'irls with inner: "gcgme"' : "gcgme"
  throw new MissingInverseError({
    message: `${method} needs C⁻¹, but C = ${data.C} has no exact inverse. Use ${advice}, which needs only C, or make C positive definite.`,
    operand: "C",
  })
}
