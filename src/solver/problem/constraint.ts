import type { Operator } from "../../operator/core/operator.ts"
import { broadcast, broadcasts, scalar } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import type { Shape } from "../../vector/shape.ts"
import { checkFinite, checkSameShape, Vec } from "../../vector/vec.ts"

/** What is known of the unknown. */
export interface Constraint {
  readonly real?: boolean
  /** Real, and 0 or more. */
  readonly nonNegative?: boolean
  /** x is zero wherever this is. */
  readonly support?: Vec
  /** x is real, and at least this: a number, or a vector that broadcasts to x. An entry may be −Infinity. */
  readonly lower?: number | Vec
  /** Likewise, at most this. An entry may be Infinity. */
  readonly upper?: number | Vec
}

/** Each has one entry, or one for each unknown. */
export interface Bounds {
  readonly lower: Float64Array
  readonly upper: Float64Array
}

export const boundAt = (bound: Float64Array, index: number): number => bound[bound.length > 1 ? index : 0]

export const isBounded = ({ nonNegative, lower, upper }: Constraint = {}): boolean =>
  nonNegative === true || lower !== undefined || upper !== undefined

export const boundsOf = (constraint: Constraint = {}, shape: Shape): Bounds | undefined => {
  if (!isBounded(constraint)) return undefined
  const { lower = -Infinity, upper = Infinity, nonNegative } = constraint
  const flat = (bound: number | Vec): Float64Array => {
    const v = typeof bound === "number" ? scalar(bound) : bound
    return (v.re.length > 1 ? broadcast(v, shape) : v).re
  }
  return { lower: nonNegative ? flat(lower).map((bound) => Math.max(bound, 0)) : flat(lower), upper: flat(upper) }
}

/** Whether they ask for x ≥ 0 and no more. Scaling keeps a point within such bounds. */
export const isSign = ({ lower, upper }: Bounds): boolean =>
  lower.every((bound) => bound === 0) && upper.every((bound) => bound === Infinity)

const checkBound = (key: "lower" | "upper", bound: number | Vec, A: Operator): void => {
  const name = `constraint.${key}`
  if (typeof bound !== "number" && !(bound instanceof Vec)) check.reject(name, "a number or a vector", bound)
  const { shape, re, im } = typeof bound === "number" ? new Vec([], Float64Array.of(bound)) : bound
  if (im?.some((part) => part !== 0)) check.reject(name, "real", bound, "complex")
  if (!broadcasts(shape, A.domain)) checkSameShape(name, bound as Vec, A.domain, `the domain of ${A}`)
  const open = key === "lower" ? -Infinity : Infinity
  const at = re.findIndex((value) => !Number.isFinite(value) && value !== open)
  if (at >= 0) check.reject(re.length > 1 ? `${name} at flat index ${at}` : name, `a finite number or ${open}`, re[at])
}

const checkRoom = (constraint: Constraint, shape: Shape): void => {
  const { lower, upper } = boundsOf(constraint, shape)!
  const support = constraint.support && broadcast(constraint.support, shape)
  const count = Math.max(lower.length, upper.length, support?.re.length ?? 1)
  for (let j = 0; j < count; j++) {
    const [least, most] = [boundAt(lower, j), boundAt(upper, j)]
    const zeroed = support && !support.re[j] && !support.im?.[j]
    if (least <= most && !(zeroed && (least > 0 || most < 0))) continue
    const cause =
      least > most
        ? `its lower bound ${least} is above its upper bound ${most}`
        : `the support makes it 0, but its bounds are ${least} and ${most}`
    throw new InputError({
      message: `No x meets the constraint: ${count > 1 ? `at flat index ${j}, ` : ""}${cause}.`,
      argument: "The constraint",
      expected: "one that some x meets",
      found: constraint,
    })
  }
}

export const checkConstraint = (constraint: Constraint, A: Operator): void => {
  const keys = ["real", "nonNegative", "support", "lower", "upper"]
  const { support, lower, upper, ...flags } = check.knownKeys("The constraint", constraint, keys)
  for (const [key, flag] of Object.entries(flags))
    if (flag !== undefined && typeof flag !== "boolean") check.reject(`constraint.${key}`, "true or false", flag)
  if (support && !broadcasts(checkFinite("The support", support).shape, A.domain))
    checkSameShape("The support", support, A.domain, `the domain of ${A}`)
  if (lower !== undefined) checkBound("lower", lower, A)
  if (upper !== undefined) checkBound("upper", upper, A)
  if (lower !== undefined || upper !== undefined) checkRoom(constraint, A.domain)
}
