import { Operator } from "./operator.ts"

/** The operators of an expression that are not made of others. */
export const leavesOf = (A: Operator): ReadonlyArray<Operator> => {
  const parts = [Reflect.get(A.parameters, "of")].flat().filter((part) => part instanceof Operator)
  return parts.length ? parts.flatMap(leavesOf) : [A]
}
