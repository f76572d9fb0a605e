import { Operator } from "../../../src/operator/core/operator.ts"
import { parametersOf } from "../../../src/penalty/potential.ts"

/** All that defines a value, as plain data for `toEqual`, which tells −0 from 0. */
export const exact = (value) => {
  if (typeof value !== "object") return value
  if (value instanceof Operator) return exact({ op: value._tag, ...value.parameters })
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, exact)
  return Object.fromEntries(Object.entries(parametersOf(value) ?? value).map(([key, item]) => [key, exact(item)]))
}
