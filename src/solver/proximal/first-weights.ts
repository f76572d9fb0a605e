import { gram } from "../../operator/algebra/gram.ts"
import type { Summand } from "../../penalty/summand.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { meanDiagonal } from "../estimate/diagonals.ts"

/**
 * The weight of each term in a splitting method, from an image of about the right size. A term that cannot tell its
 * own gets the one at which it weighs as much as all the others and the smooth part, whose `curvature` is given.
 */
export function* firstWeights(
  plan: Plan,
  terms: ReadonlyArray<Summand>,
  guess: Buffer,
  curvature: number,
): Work<Array<number>> {
  const own = terms.map((term) => term.withCoefficients(guess, (z) => term.firstWeight(z)))
  if (own.every(Boolean)) return own
  const means = yield* each(terms, (term) => meanDiagonal(plan, gram(term.operator)))
  const total = own.reduce((sum, weight, k) => sum + weight * means[k], curvature) || 1
  return own.map((weight, k) => weight || total / (means[k] || 1))
}
