import * as Effect from "effect/Effect"
import * as Either from "fp-ts/lib/Either.js"
import * as check from "../vector/check.ts"
import { showShape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { attempt, type Decoded, FormatError, printable } from "./error.ts"
import type { Description, Entry, File, Limits, Settings, SparseMatrix } from "./format.ts"
import { foreignFormat } from "./foreign.ts"
import { lift } from "./lift.ts"
import { decoderFor, readsInParts } from "./registry.ts"
import { whole } from "./source.ts"
import { sparsify } from "./sparse.ts"

const MAX_LISTED = 20

export interface ReadOptions extends Partial<Settings> {
  /** Which array to read, where the file holds several. A field of a struct is `scan.kspace`. */
  readonly variable?: string
}

/** An array, and what its file says about it. */
export interface Variable extends Description {
  readonly values: Vec
}

const isFile = (file: File): boolean => typeof file?.name === "string" && file.bytes instanceof Uint8Array

/** The arrays of a file, not yet decoded. */
export const entriesOf = Effect.fnUntraced(function* (
  file: File,
  options: ReadOptions = {},
  known: ReadonlyArray<string> = ["variable", "maxBytes", "trajectoryUnit"],
): Effect.fn.Return<ReadonlyArray<Entry>, FormatError> {
  const loadDecoder = yield* lift(file.name, () => {
    const message = isFile(file) && foreignFormat(file)
    return message ? Either.left(new FormatError({ message })) : decoderFor(file.name)
  })
  const settings = yield* lift(file.name, () => {
    const { maxBytes = 2 ** 30, trajectoryUnit } = check.knownKeys("Reading", options, known)
    const { bytes, beside = [] } = file
    if (!(bytes instanceof Uint8Array)) check.reject("bytes", "a Uint8Array", bytes)
    if (!Array.isArray(beside) || !beside.every(isFile)) check.reject("beside", "a list of { name, bytes }", beside)
    return Either.right({ maxBytes: check.positive("maxBytes", maxBytes), trajectoryUnit })
  })
  const decode = yield* Effect.promise(() => loadDecoder(file.bytes))
  return yield* lift(file.name, () =>
    Either.flatMap(
      attempt(() => (readsInParts(file.name) ? file : whole(file))),
      (own) => decode(own, settings),
    ),
  )
})

export const choose = (entries: ReadonlyArray<Entry>, variable: string | undefined): Decoded<Entry> => {
  const fail = (message: string, variables?: ReadonlyArray<string>): Decoded<never> =>
    Either.left(new FormatError({ message, variables }))
  if (entries.length === 0) return fail("The file holds no numeric array.")
  const matches = entries.filter(({ name, formerName, primary }) =>
    variable === undefined ? primary || entries.length === 1 : name === variable || formerName === variable,
  )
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

export const describe = ({ load, loadSparse, windows, primary, formerName, ...description }: Entry): Description =>
  description

/** The numeric arrays in a file, from its headers. */
export const list = (
  file: File,
  options: Partial<Limits> = {},
): Effect.Effect<ReadonlyArray<Description>, FormatError> =>
  Effect.map(entriesOf(file, options, ["maxBytes"]), (entries) => entries.map(describe))

const entryOf = (file: File, options: ReadOptions): Effect.Effect<Entry, FormatError> =>
  Effect.flatMap(entriesOf(file, options), (entries) => lift(file.name, () => choose(entries, options.variable)))

/** One numeric array. An index means the same element as in the program that wrote it. */
export const read = (file: File, options: ReadOptions = {}): Effect.Effect<Variable, FormatError> =>
  Effect.flatMap(entryOf(file, options), (entry) =>
    Effect.map(lift(file.name, entry.load), (values) => ({ ...describe(entry), values })),
  )

/** One matrix, as the argument of `Op.sparse`. If the file has it sparse, it is never made dense. */
export const readSparse = (file: File, options: ReadOptions = {}): Effect.Effect<SparseMatrix, FormatError> =>
  Effect.flatMap(entryOf(file, options), ({ load, loadSparse }) =>
    lift(file.name, loadSparse ?? (() => Either.flatMap(load(), (values) => attempt(() => sparsify(values))))),
  )
