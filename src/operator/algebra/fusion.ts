/** The rewrites between neighboring factors of a product. */
import type { Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { multiply } from "../../vector/arithmetic.ts"
import { areAdjoint } from "./adjoint.ts"
import { Diagonal, diagonalOf } from "./diagonal.ts"
import { Reshape } from "./identity.ts"
import type { Operator, Stage, Use } from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"

type Factors = ReadonlyArray<Operator>

const fusePair = (left: Operator, right: Operator): Factors | undefined => {
  if (left instanceof Reshape && right instanceof Reshape) return [new Reshape(right.domain, left.codomain)]
  if (left instanceof Diagonal && right instanceof Diagonal)
    return [diagonalOf(multiply(left.values, right.values), left.domain)]
  if (!(right.structure.isometry || right.gram) || !areAdjoint(left, right)) return undefined
  if (right.structure.isometry) return []
  const gram = right.gram?.()
  return gram && [simplify(gram)]
}

const fuseSandwich = (left: Operator, D: Operator, A: Operator): Factors | undefined =>
  A.sandwichFactors && D instanceof Diagonal && areAdjoint(left, A) ? A.sandwichFactors(D) : undefined

/** The stages for the first `count` of some factors in reading order, if they are Aᴴ·M·A and A runs them together. */
export function* fusedStages(
  plan: Plan,
  use: Use,
  factors: Factors,
): Work<{ readonly count: number; readonly stages: ReadonlyArray<Stage> } | undefined> {
  const [left, D, A] = factors
  const stages = A?.sandwichStages && D instanceof Diagonal && areAdjoint(left, A) && A.sandwichStages(plan, use, D)
  if (stages) return { count: 3, stages }
  const last = factors.findIndex((B, at) => at > 1 && B.enclosing && areAdjoint(left, B))
  const stage = last > 0 && (yield* factors[last].enclosing!(plan, use, factors.slice(1, last)))
  return stage ? { count: last + 1, stages: [stage] } : undefined
}

/** What may replace the last `count` of some simplified factors. */
export const fuseEnd = (factors: Factors): { readonly count: number; readonly result: Factors } | undefined => {
  const n = factors.length
  const pair = n >= 2 && fusePair(factors[n - 2], factors[n - 1])
  if (pair) return { count: 2, result: pair }
  const sandwich = n >= 3 && fuseSandwich(factors[n - 3], factors[n - 2], factors[n - 1])
  return sandwich ? { count: 3, result: sandwich } : undefined
}
