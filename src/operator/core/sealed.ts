/** What a caller may see of an operator, none of which can change it. */
import { Operator } from "./operator.ts"

const isPlain = (value: unknown): value is object =>
  Array.isArray(value) || (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype)

/** Operators and vectors are shared, and all that holds them is copied. */
const copyOf = (value: unknown): unknown => {
  if (value instanceof Int32Array) return value.slice()
  if (Array.isArray(value)) return value.map(copyOf)
  if (!isPlain(value)) return value
  const given = Object.entries(value).filter(([, item]) => item !== undefined)
  return Object.fromEntries(given.map(([key, item]) => [key, copyOf(item)]))
}

/** A copy of the parameters, under the keys of the problem file. */
export const fieldsOf = (A: Operator): object => copyOf(A.parameters) as object

/** Deep comparisons see only enumerable properties. This one shows them all that defines the operator. */
const FIELDS: PropertyDescriptor = {
  enumerable: true,
  get(this: Operator): object {
    return fieldsOf(this)
  },
}

const LISTED = ["_tag", "domain", "codomain"]

const freeze = (value: unknown): void => {
  if (value instanceof Operator) sealed(value)
  else if (isPlain(value)) Object.values(Object.freeze(value)).forEach(freeze)
}

/**
 * Closes an operator for good; every public constructor ends with this. The lists and records that a kind holds must
 * be its own copies. A typed array cannot be frozen, so a kind keeps it in a #private field.
 */
export const sealed = (A: Operator): Operator => {
  if (Object.isFrozen(A)) return A
  for (const [key, value] of Object.entries(A)) {
    freeze(value)
    if (!LISTED.includes(key)) Object.defineProperty(A, key, { enumerable: false })
  }
  Object.freeze(Object.defineProperty(A, "fields", FIELDS))
  return A
}
