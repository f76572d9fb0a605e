/** Combinators over io-ts. Unlike its own, they refuse unknown keys, stop at the first mistake, and pass drafts along. */
import * as Either from "fp-ts/lib/Either.js"
import * as t from "io-ts"
import { refuse } from "../error.ts"
import { isObject, type Json, type JsonObject, type Path, quote, showPath, showValue } from "../json/json.ts"
import { at, type Draft, Pending, referencesOf, type Scope, settle } from "./draft.ts"

/** Decodes to a draft of A. Its name says what is expected. */
export type Form<A> = t.Decoder<unknown, Draft<A>>

/** A form that is also written. Any `t.Type` whose output is JSON is one. */
export interface Codec<A> extends Form<A> {
  encode(value: A): Json
}

export type Fields = Readonly<Record<string, Codec<unknown>>>

type ValuesOf<F extends Fields> = { readonly [Key in keyof F]: Parameters<F[Key]["encode"]>[0] }

export type Members<Required extends Fields, Optional extends Fields> = ValuesOf<Required> & Partial<ValuesOf<Optional>>

export const form = <A>(name: string, validate: t.Validate<unknown, Draft<A>>): Form<A> => {
  const type: Form<A> = { name, validate, decode: (input) => validate(input, [{ key: "", type, actual: input }]) }
  return type
}

const codec = <A>(name: string, validate: t.Validate<unknown, Draft<A>>, encode: (value: A) => Json): Codec<A> => ({
  ...form(name, validate),
  encode,
})

export const pathOf = (context: t.Context): Path =>
  context.slice(1).map(({ key }, k) => (Array.isArray(context[k].actual) ? Number(key) : key))

export const mistake = (context: t.Context, expected: string, found: string): t.Validation<never> =>
  t.failure(context.at(-1)?.actual, context, `expected ${expected}, but found ${found}.`)

/** Validates a member of a list or an object. */
export const member = <A>(
  type: t.Decoder<unknown, A>,
  key: string | number,
  input: unknown,
  context: t.Context,
): t.Validation<A> => type.validate(input, t.appendContext(context, String(key), type, input))

/** The draft of a document, or a refusal with the path, what was expected and what was found. */
export const draftOf = <A>(type: Codec<A>, input: unknown): Draft<A> => {
  const result = type.decode(input)
  if (Either.isRight(result)) return result.right
  const [{ context, value, message }] = result.left
  const expected = context.at(-1)?.type.name
  return refuse(`${showPath(pathOf(context))}: ${message ?? `expected ${expected}, but found ${showValue(value)}.`}`)
}

/** A value has no form as data. The path grows as this passes up through the encoders. */
export class Unwritable extends Error {
  readonly path: Array<string | number> = []
}

const encodeMember = <A>(type: Codec<A>, key: string | number, value: A): Json => {
  try {
    return type.encode(value)
  } catch (error) {
    if (error instanceof Unwritable) error.path.unshift(key)
    throw error
  }
}

export const list = <A>(name: string, item: Codec<A>, least = 0): Codec<ReadonlyArray<A>> =>
  codec<ReadonlyArray<A>>(
    name,
    (input, context) => {
      if (!Array.isArray(input) || input.length < least) return t.failure(input, context)
      const drafts: Array<Draft<A>> = []
      for (const [index, each] of input.entries()) {
        const result = member(item, index, each, context)
        if (Either.isLeft(result)) return result
        drafts.push(result.right)
      }
      return t.success(
        new Pending(drafts.flatMap(referencesOf), (scope) => drafts.map((draft) => settle(draft, scope))),
      )
    },
    (values) => values.map((value, index) => encodeMember(item, index, value)),
  )

/** An object with these keys and no others. They are written in the order given here. */
export const struct = <Required extends Fields, Optional extends Fields>(
  required: Required,
  optional: Optional,
): Codec<Members<Required, Optional>> => {
  const fields = Object.entries({ ...required, ...optional })
  const keys = fields.map(([key]) => key)
  return codec<Members<Required, Optional>>(
    Object.keys(required).length ? `an object with ${Object.keys(required).join(", ")}` : "an object",
    (input, context) => {
      if (!isObject(input)) return t.failure(input, context)
      const unknown = Object.keys(input).find((key) => !keys.includes(key))
      if (unknown !== undefined) return mistake(context, `only the keys ${keys.join(", ")}`, quote(unknown))
      const drafts: Array<readonly [string, unknown]> = []
      for (const [key, field] of fields) {
        if (input[key] === undefined && key in optional) continue
        const result = member(field, key, input[key], context)
        if (Either.isLeft(result)) return result
        drafts.push([key, result.right])
      }
      const references = drafts.flatMap(([, draft]) => referencesOf(draft))
      const build = (scope: Scope): object =>
        Object.fromEntries(drafts.map(([key, draft]) => [key, settle(draft, scope)]))
      return t.success(new Pending(references, build) as Pending<Members<Required, Optional>>)
    },
    (values): JsonObject => {
      // Writing on without it would change the meaning in silence.
      const lost = Object.keys(values).find((key) => values[key] !== undefined && !keys.includes(key))
      if (lost) throw new Unwritable(`the format has no place for "${lost}".`)
      const given = fields.filter(([key]) => values[key] !== undefined)
      return Object.fromEntries(given.map(([key, field]) => [key, encodeMember(field, key, values[key])]))
    },
  )
}

/** A value that is built from another. What the library objects to is reported at this place in the document. */
export const building = <A, B>(from: Form<A>, build: (value: A, scope: Scope) => B): Form<B> =>
  form<B>(from.name, (input, context) =>
    Either.Functor.map(
      from.validate(input, context),
      (draft) =>
        new Pending(referencesOf(draft), (scope) => {
          const value = settle(draft, scope)
          return at(pathOf(context), () => build(value, scope))
        }),
    ),
  )

/** A value that is built from another, and written as that other. */
export const built = <A, B>(
  from: Codec<A>,
  build: (value: A, scope: Scope) => B,
  parts: (value: B) => A,
): Codec<B> => ({
  ...building<A, B>(from, build),
  encode: (value) => from.encode(parts(value)),
})

/** One of several forms. Choosing by the look of the input, instead of trying each, keeps an error to the one that was meant. */
export const choice = <A>(
  name: string,
  formOf: (input: unknown) => Form<A> | undefined,
  encode: (value: A) => Json,
): Codec<A> =>
  codec<A>(name, (input, context) => formOf(input)?.validate(input, context) ?? t.failure(input, context), encode)

/** An object whose form depends on one member. That is checked first, since the other keys mean nothing without it. */
export const tagged = <A, Tag>(
  name: string,
  key: string,
  tag: t.Decoder<unknown, Tag>,
  formOf: (tag: Tag) => Codec<A>,
  tagOf: (value: A) => Tag,
): Codec<A> =>
  codec<A>(
    name,
    (input, context) =>
      isObject(input)
        ? Either.flatMap(member(tag, key, input[key], context), (found) => formOf(found).validate(input, context))
        : t.failure(input, context),
    (value) => formOf(tagOf(value)).encode(value),
  )
