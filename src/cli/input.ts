import * as Effect from "effect/Effect"
import type { FormatError } from "../io/error.ts"
import { read, type Variable } from "../io/read.ts"
import { InputError } from "../vector/errors.ts"
import { load } from "./disk.ts"

/** Where a file holds several arrays, the message says how to choose. */
export const withAdvice = ({ message, variables }: FormatError): InputError =>
  new InputError({ message: variables ? `${message} Choose one with --variable.` : message })

/** One array of a file on disk. */
export const readVariable = (path: string, variable: string | undefined): Effect.Effect<Variable, Error> =>
  Effect.flatMap(load(path), (file) => Effect.mapError(read(file, { variable }), withAdvice))
