/** Codecs of plain values: numbers, names and shapes. */
import * as Either from "fp-ts/lib/Either.js"
import * as t from "io-ts"
import { type Shape, showShape, sizeOf } from "../../vector/shape.ts"
import { printable } from "../error.ts"
import { MAX_AXES } from "../sizes.ts"
import { member, mistake } from "./codec.ts"
import { MAX_ENTRIES } from "./limits.ts"

const plain = <A>(name: string, holds: (input: unknown) => boolean): t.Type<A> =>
  new t.Type<A>(
    name,
    (input): input is A => holds(input),
    (input, context) => (holds(input) ? t.success(input as A) : t.failure(input, context)),
    t.identity,
  )

export const numberThat = (name: string, holds: (value: number) => boolean): t.Type<number> =>
  plain(name, (input) => t.number.is(input) && holds(input))

export const finite = numberThat("a number", Number.isFinite)
export const positive = numberThat("a number above 0", (value) => value > 0)
export const nonNegative = numberThat("a number, 0 or more", (value) => value >= 0)
export const integer = numberThat("a whole number", Number.isInteger)

export const whole = (least: number, most = Infinity): t.Type<number> =>
  numberThat(
    most === Infinity ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  )

export const flag = plain<boolean>("true or false", t.boolean.is)

export const text = (name: string): t.Type<string> => plain(name, (input) => t.string.is(input) && input !== "")

export const oneOf = <const A extends string>(choices: ReadonlyArray<A>): t.Type<A> =>
  plain(`one of ${choices.join(", ")}`, (input) => choices.includes(input as A))

export const version = plain<1>("1, the only version that this release reads", (input) => input === 1)

/** A list that may be long, so only an item that fails is given a context. */
export const listOf = <A>(name: string, item: t.Type<A>): t.Type<ReadonlyArray<A>> =>
  new t.Type<ReadonlyArray<A>>(
    name,
    (input): input is ReadonlyArray<A> => Array.isArray(input) && input.every(item.is),
    (input, context) => {
      if (!Array.isArray(input)) return t.failure(input, context)
      const wrong = input.findIndex((each) => !item.is(each))
      return wrong < 0 ? t.success(input) : Either.as(member(item, wrong, input[wrong], context), input)
    },
    t.identity,
  )

/** An entry of an array. JSON has no numbers for these three. */
export const entry = plain<number | string>(
  "a number",
  (input) => t.number.is(input) || input === "Infinity" || input === "-Infinity" || input === "NaN",
)

export const axes = listOf("a list of axes, such as [0, 1]", integer)

export const SHAPE_LIMIT = `a shape within the limit of ${MAX_AXES} axes and ${MAX_ENTRIES} entries`

/** What is too large about a shape, if anything. */
export const excessOf = (shape: Shape): string | undefined => {
  if (shape.length > MAX_AXES) return `${shape.length} axes`
  return sizeOf(shape.map((length) => length || 1)) > MAX_ENTRIES ? printable(showShape(shape)) : undefined
}

const shapeFrom = (least: number): t.Type<Shape> => {
  const lengths = listOf("a shape, such as [128, 128]", whole(least))
  return new t.Type<Shape>(
    lengths.name,
    (input): input is Shape => lengths.is(input) && !excessOf(input),
    (input, context) =>
      Either.flatMap(lengths.validate(input, context), (found) => {
        const excess = excessOf(found)
        return excess ? mistake(context, SHAPE_LIMIT, excess) : t.success(found)
      }),
    t.identity,
  )
}

export const shape = shapeFrom(1)

/** An array may be empty, as the values of a sparse matrix of zeros are. */
export const arrayShape = shapeFrom(0)

/** A sparse matrix is never stored whole, so only its two sides are limited. */
export const matrixShape = listOf("a shape, [rows, columns]", whole(1, MAX_ENTRIES))
