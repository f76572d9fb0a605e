import { Operator } from "./operator.ts"

/** The operands of an expression as written. */
export const childrenOf = (A: Operator): ReadonlyArray<Operator> =>
  [Reflect.get(A.parameters, "of")].flat().filter((part) => part instanceof Operator)

/** The operators of an expression that are not made of others. */
export const leavesOf = (A: Operator): ReadonlyArray<Operator> => {
  const parts = childrenOf(A)
  return parts.length ? parts.flatMap(leavesOf) : [A]
}
