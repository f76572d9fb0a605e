import type { Operator } from "./operator.ts"
import { structureOf } from "./simplify.ts"

/** An upper bound on the norm that is close, where the structure gives one at no cost. */
export const normBound = (A: Operator): number | undefined => {
  const { isometry, coisometry } = structureOf(A)
  return isometry || coisometry ? 1 : A.normBound
}
