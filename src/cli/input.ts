import * as Effect from "effect/Effect"
import type { FormatError } from "../io/error.ts"
import { lift } from "../io/lift.ts"
import { choose, entriesOf, type ReadOptions } from "../io/read.ts"
import { InputError } from "../vector/errors.ts"
import { load, type Open } from "./disk.ts"

/** Names the flag that helps, where a file is above the limit. */
export const withLimitAdvice = (message: string): string =>
  /bytes of memory, above the limit/.test(message)
    ? `${message} Raise it with --max-bytes, as in --max-bytes 4G.`
    : message

/** Where a file holds several arrays, the message says how to choose. */
export const withAdvice = ({ message, variables }: FormatError): InputError =>
  new InputError({ message: variables ? `${message} Choose one with --variable.` : withLimitAdvice(message) })

/** One array of a file on disk, not yet loaded, and all the arrays of that file. */
export const openEntry = Effect.fnUntraced(function* (path: string, options: ReadOptions, open?: Open) {
  const entries = yield* Effect.mapError(entriesOf(yield* load(path, open), options), withAdvice)
  const entry = yield* Effect.mapError(
    lift(path, () => choose(entries, options.variable)),
    withAdvice,
  )
  return { entry, entries }
})
