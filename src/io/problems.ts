/** Problems and operators as JSON. The codecs, io-ts and the algebra are imported on first use, so reading an array needs none. */
import * as Effect from "effect/Effect"
import type { Operator } from "../operator/core/operator.ts"
import type { SolveOptions } from "../solver/problem/options.ts"
import type { Problem } from "../solver/problem/problem.ts"
import type { FormatError } from "./error.ts"
import type { File } from "./format.ts"
import type { DecodeOptions, ProblemFile } from "./problem/types.ts"

const decoders = (): Promise<typeof import("./problem/decode.ts")> => import("./problem/decode.ts")
const encoders = (): Promise<typeof import("./problem/encode.ts")> => import("./problem/encode.ts")

/** The problem in a JSON text or file. An error gives the path in the document, what was expected and what was found. */
export const decodeProblem = (
  source: File | string,
  options: DecodeOptions = {},
): Effect.Effect<ProblemFile, FormatError> =>
  Effect.flatMap(Effect.promise(decoders), (module) => module.decodeProblem(source, options))

/** A problem and a solver's options as JSON text, with the arrays inline. Decoding it gives back every bit. */
export const encodeProblem = (problem: Problem, options: SolveOptions = {}): Effect.Effect<string, FormatError> =>
  Effect.flatMap(Effect.promise(encoders), (module) => module.encodeProblem(problem, options))

/** The operator in a JSON text or file of the form `{ "version": 1, "operator": … }`. */
export const decodeOperator = (
  source: File | string,
  options: DecodeOptions = {},
): Effect.Effect<Operator, FormatError> =>
  Effect.flatMap(Effect.promise(decoders), (module) => module.decodeOperator(source, options))

/** An operator as JSON text. One from `Op.make` is refused, since it holds functions. */
export const encodeOperator = (A: Operator): Effect.Effect<string, FormatError> =>
  Effect.flatMap(Effect.promise(encoders), (module) => module.encodeOperator(A))
