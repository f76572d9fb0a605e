import { equals as sameVec, Vec } from "../../vector/vec.ts"
import { Operator } from "./operator.ts"

const same = (a: unknown, b: unknown): boolean => {
  if (a === b) return true
  if (a instanceof Operator || b instanceof Operator)
    return a instanceof Operator && b instanceof Operator && equals(a, b)
  if (a instanceof Vec || b instanceof Vec) return a instanceof Vec && b instanceof Vec && sameVec(a, b)
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false
  if (Array.isArray(a) || ArrayBuffer.isView(a)) {
    const [first, second] = [a as ReadonlyArray<unknown>, b as ReadonlyArray<unknown>]
    return first.length === second.length && first.every((item, k) => same(item, second[k]))
  }
  return Object.keys({ ...a, ...b }).every((key) => same(Reflect.get(a, key), Reflect.get(b, key)))
}

/** Whether two operators are the same expression. */
export const equals = (A: Operator, B: Operator): boolean =>
  A === B || (A._tag === B._tag && same(A.parameters, B.parameters))
