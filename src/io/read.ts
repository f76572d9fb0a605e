import * as Effect from "effect/Effect"
import * as Either from "fp-ts/lib/Either.js"
import * as check from "../vector/check.ts"
import { showShape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { type Decoded, FormatError, printable } from "./error.ts"
import type { Description, Entry, File, Limits } from "./format.ts"
import { lift } from "./lift.ts"
import { decoderFor } from "./registry.ts"

const MAX_LISTED = 20

export interface ReadOptions extends Partial<Limits> {
  /** Which array to read, where the file holds several. A field of a struct is `scan.kspace`. */
  readonly variable?: string
}

/** An array, and what its file says about it. */
export interface Variable extends Description {
  readonly values: Vec
}

const entriesOf = Effect.fnUntraced(function* (file: File, options: ReadOptions, known: ReadonlyArray<string>) {
  const decode = yield* Effect.promise(yield* lift(file.name, () => decoderFor(file.name)))
  return yield* lift(file.name, () => {
    const { maxBytes = 2 ** 30 } = check.knownKeys("Reading", options, known)
    if (!(file.bytes instanceof Uint8Array)) check.reject("bytes", "a Uint8Array", file.bytes)
    return decode(file, { maxBytes: check.positive("maxBytes", maxBytes) })
  })
})

const choose = (entries: ReadonlyArray<Entry>, variable: string | undefined): Decoded<Entry> => {
  const fail = (message: string, variables?: ReadonlyArray<string>): Decoded<never> =>
    Either.left(new FormatError({ message, variables }))
  if (entries.length === 0) return fail("The file holds no numeric array.")
  const matches = entries.filter(({ name }) => variable === undefined || name === variable)
  if (matches.length === 1) return Either.right(matches[0])
  if (entries[0].name === "") return fail("The file holds one array, without a name. Leave the variable out.")
  const listed = entries.slice(0, MAX_LISTED).map(({ name, shape }) => `${name} ${showShape(shape)}`)
  const all = listed.join(", ") + (entries.length > MAX_LISTED ? `, and ${entries.length - MAX_LISTED} more` : "")
  return fail(
    variable === undefined
      ? `The file holds ${entries.length} numeric arrays: ${all}.`
      : `The file holds ${matches.length || "no"} numeric arrays named "${printable(variable)}". It has ${all}.`,
    entries.map(({ name }) => name),
  )
}

const describe = ({ load, ...description }: Entry): Description => description

/** The numeric arrays in a file, from its headers. */
export const list = (
  file: File,
  options: Partial<Limits> = {},
): Effect.Effect<ReadonlyArray<Description>, FormatError> =>
  Effect.map(entriesOf(file, options, ["maxBytes"]), (entries) => entries.map(describe))

/** One numeric array from a `.npy` or `.mat` file. An index means the same element as in the program that wrote it. */
export const read: (file: File, options?: ReadOptions) => Effect.Effect<Variable, FormatError> = Effect.fnUntraced(
  function* (file: File, options: ReadOptions = {}) {
    const entries = yield* entriesOf(file, options, ["variable", "maxBytes"])
    const entry = yield* lift(file.name, () => choose(entries, options.variable))
    return { ...describe(entry), values: yield* lift(file.name, entry.load) }
  },
)
