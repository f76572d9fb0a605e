/** text → JSON → draft → arrays → value. Each step is taken only if all the cheaper ones found nothing wrong. */
import * as Effect from "effect/Effect"
import type { Operator } from "../../operator/core/operator.ts"
import * as check from "../../vector/check.ts"
import { attempt, FormatError, refuse } from "../error.ts"
import type { File } from "../format.ts"
import { parseJson } from "../json/parse.ts"
import { lift } from "../lift.ts"
import type { Warning } from "../../mri/scan/warning.ts"
import type { DecodeOptions, ProblemFile } from "./types.ts"
import { decodeText, withoutMark } from "../text.ts"
import { rehearse } from "./build.ts"
import { type Codec, draftOf } from "./codec.ts"
import { operatorDocument, problemDocument } from "./documents.ts"
import { type Draft, referencesOf } from "./draft.ts"
import { JSON_LIMITS, MAX_BYTES, MAX_DOCUMENT_BYTES } from "./limits.ts"
import { loadArrays } from "./references.ts"

export const parse = <A>(type: Codec<A>, content: string | Uint8Array): Draft<A> => {
  if (content.length > MAX_DOCUMENT_BYTES)
    refuse(`The text is longer than the limit of ${MAX_DOCUMENT_BYTES} bytes. Keep large arrays in files of their own.`)
  return draftOf(type, parseJson(typeof content === "string" ? withoutMark(content) : decodeText(content), JSON_LIMITS))
}

const contentOf = (source: File | string): string | Uint8Array => {
  if (typeof source === "string") return source
  return source?.bytes instanceof Uint8Array
    ? source.bytes
    : check.reject("The source", "text or { name, bytes }", source)
}

const decode = Effect.fnUntraced(function* <A>(
  type: Codec<A>,
  name: string,
  source: File | string,
  options: DecodeOptions,
): Effect.fn.Return<{ decoded: A; warnings: ReadonlyArray<Warning> }, FormatError> {
  const step = <B>(run: () => B): Effect.Effect<B, FormatError> => lift(name, () => attempt(run))
  const { load, maxBytes = MAX_BYTES } = yield* step(() => check.knownKeys("Decoding", options, ["load", "maxBytes"]))
  yield* step(() => check.positive("maxBytes", maxBytes))
  if (load !== undefined && typeof load !== "function") yield* step(() => check.reject("load", "a function", load))
  const draft = yield* step(() => parse(type, contentOf(source)))
  const arrays = yield* Effect.mapError(
    loadArrays(referencesOf(draft), maxBytes, load),
    ({ message }) => new FormatError({ message: `${name}: ${message}` }),
  )
  const finish = yield* step(() => rehearse(draft, arrays, maxBytes))
  return { decoded: yield* step(finish), warnings: arrays.warnings }
})

const nameOf = (source: File | string, otherwise: string): string =>
  (typeof source === "object" && source?.name) || otherwise

export const decodeProblem = (source: File | string, options: DecodeOptions): Effect.Effect<ProblemFile, FormatError> =>
  Effect.map(decode(problemDocument, nameOf(source, "Io.decodeProblem"), source, options), ({ decoded, warnings }) =>
    warnings.length ? { ...decoded, warnings } : decoded,
  )

export const decodeOperator = (source: File | string, options: DecodeOptions): Effect.Effect<Operator, FormatError> =>
  Effect.map(decode(operatorDocument, nameOf(source, "Io.decodeOperator"), source, options), ({ decoded }) => decoded)
