import * as Data from "effect/Data"
import * as Either from "fp-ts/lib/Either.js"
import { MemoryError } from "../vector/errors.ts"

/** A file cannot be read or written. The message names the file and the cause. */
export class FormatError extends Data.TaggedError("FormatError")<{
  readonly message: string
  /** The arrays in the file, when naming one of them would help. */
  readonly variables?: ReadonlyArray<string>
}> {}

export type Decoded<A> = Either.Either<FormatError, A>

/** Leaves a parser from any depth; `attempt` turns that into a value. */
export const refuse = (message: string): never => {
  throw new FormatError({ message })
}

export const attempt = <A>(parse: () => A): Decoded<A> => {
  try {
    return Either.right(parse())
  } catch (error) {
    if (error instanceof FormatError) return Either.left(error)
    if (error instanceof MemoryError) return Either.left(new FormatError({ message: error.message }))
    throw error
  }
}

/** Text from a file, made fit for a one-line message. */
export const printable = (text: string): string =>
  (text.length > 80 ? `${text.slice(0, 80)}…` : text).replace(/\p{C}/gu, "?")
