/** A problem's loss and constraint in a document. */
import * as Loss from "../../penalty/losses.ts"
import type { Constraint } from "../../solver/problem/constraint.ts"
import type { Vec } from "../../vector/vec.ts"
import { vector } from "./arrays.ts"
import { built, choice, type Codec, type Fields, type Members, struct, tagged } from "./codec.ts"
import { entry, flag, nonNegative, oneOf, positive, text } from "./scalars.ts"

const scalar = built<number | string, number>(entry, Number, (value) => (Number.isFinite(value) ? value : `${value}`))

const numberOrVector = choice<number | Vec>(
  "a number or an array",
  (input) => (typeof input === "object" ? vector : scalar),
  (value) => (typeof value === "number" ? scalar.encode(value) : vector.encode(value)),
)

export const constraint: Codec<Constraint> = struct(
  {},
  { real: flag, nonNegative: flag, support: vector, lower: numberOrVector, upper: numberOrVector },
)

const named = <Required extends Fields, Optional extends Fields>(
  required: Required,
  optional: Optional,
  build: (options: Members<Required, Optional>) => Loss.Loss,
): Codec<Loss.Loss> =>
  built<Members<Fields, Fields>, Loss.Loss>(
    struct<Fields, Fields>({ name: text("a name"), ...required }, optional),
    ({ name, ...options }) => build(options as Members<Required, Optional>),
    ({ kind }) => kind.listed,
  )

const losses = {
  l1: named({}, {}, () => Loss.l1),
  huber: named({ delta: positive }, {}, ({ delta }) => Loss.huber(delta)),
  poisson: named({}, { background: numberOrVector }, Loss.poisson),
  within: named({ radius: nonNegative }, {}, ({ radius }) => Loss.within(radius)),
}

type Name = keyof typeof losses

export const loss: Codec<Loss.Loss> = tagged(
  'a loss, with a "name"',
  "name",
  oneOf(Object.keys(losses) as Array<Name>),
  (name) => losses[name],
  ({ kind }) => kind.listed.name as Name,
)
