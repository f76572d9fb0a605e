import * as Effect from "effect/Effect"
import * as Either from "fp-ts/lib/Either.js"
import { InputError } from "../vector/errors.ts"
import { type Decoded, FormatError } from "./error.ts"

/** Runs a pure step of reading or writing. Its failure, or a bad option, gets the file's name. */
export const lift = <A>(name: string, step: () => Decoded<A>): Effect.Effect<A, FormatError> =>
  Effect.suspend(() => {
    const fail = (message: string, variables?: ReadonlyArray<string>): Effect.Effect<never, FormatError> =>
      Effect.fail(new FormatError({ message: `${name}: ${message}`, variables }))
    try {
      const result = step()
      return Either.isRight(result) ? Effect.succeed(result.right) : fail(result.left.message, result.left.variables)
    } catch (error) {
      return error instanceof InputError ? fail(error.message) : Effect.die(error)
    }
  })
