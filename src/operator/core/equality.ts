import { equals as sameVec, Vec } from "../../vector/vec.ts"

/** What equality sees of an operator. */
interface Expression {
  readonly _tag: string
  readonly parameters: object
}

const isExpression = (value: unknown): value is Expression =>
  typeof value === "object" && value !== null && "_tag" in value && "parameters" in value

const same = (a: unknown, b: unknown): boolean => {
  if (a === b) return true
  if (isExpression(a) || isExpression(b)) return isExpression(a) && isExpression(b) && equals(a, b)
  if (a instanceof Vec || b instanceof Vec) return a instanceof Vec && b instanceof Vec && sameVec(a, b)
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false
  if (Array.isArray(a) || ArrayBuffer.isView(a)) {
    const [first, second] = [a as ReadonlyArray<unknown>, b as ReadonlyArray<unknown>]
    return first.length === second.length && first.every((item, k) => same(item, second[k]))
  }
  return Object.keys({ ...a, ...b }).every((key) => same(Reflect.get(a, key), Reflect.get(b, key)))
}

/** Whether two operators are the same expression. */
export const equals = (A: Expression, B: Expression): boolean =>
  A === B || (A._tag === B._tag && same(A.parameters, B.parameters))
