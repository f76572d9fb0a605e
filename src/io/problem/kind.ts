/** What every kind of operator has in common: its tag, its parameters as keys, and the limits on what they declare. */
import { Operator } from "../../operator/core/operator.ts"
import { InputError } from "../../vector/errors.ts"
import { built, type Codec, type Fields, type Members, struct } from "./codec.ts"
import type { Scope } from "./draft.ts"
import { JSON_LIMITS, MAX_OPERATORS } from "./limits.ts"
import { excessOf, SHAPE_LIMIT, text } from "./scalars.ts"

const counts = new WeakMap<Operator, number>()

/** How many operators an expression has once it is written out. Each `gram` doubles its operand, so a short text can mean billions. */
export const countOf = (A: Operator, depth = 0): number => {
  if (depth > JSON_LIMITS.depth) return Infinity
  let count = counts.get(A)
  if (count === undefined) {
    count = 1
    for (const part of Object.values(A.parameters).flat()) {
      if (part instanceof Operator) count += (A._tag === "gram" ? 2 : 1) * countOf(part, depth + 1)
      if (count === Infinity) return count
    }
    counts.set(A, count)
  }
  return count
}

export const checkLimits = (A: Operator): Operator => {
  const excess = excessOf(A.domain) ?? excessOf(A.codomain)
  if (excess) throw new InputError({ message: `expected ${SHAPE_LIMIT}, but found ${excess}.` })
  if (countOf(A) > MAX_OPERATORS)
    throw new InputError({
      message: `expected operators within the limit of ${MAX_OPERATORS}, but found ${countOf(A)}.`,
    })
  return A
}

/** The codec of one kind. Its fields are the operator's `parameters`, from which `build` makes it again. */
export const kind = <Required extends Fields, Optional extends Fields>(
  required: Required,
  optional: Optional,
  build: (parameters: Members<Required, Optional>, scope: Scope) => Operator,
): Codec<Operator> =>
  built<Members<Fields, Fields>, Operator>(
    struct<Fields, Fields>({ op: text("a kind"), ...required }, optional),
    ({ op, ...parameters }, scope) => checkLimits(build(parameters as Members<Required, Optional>, scope)),
    (A) => ({ op: A._tag, ...A.parameters }),
  )
