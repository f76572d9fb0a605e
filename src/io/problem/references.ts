/** Fetches the arrays that a document keeps in other files. */
import * as Effect from "effect/Effect"
import { fromFile, type Warning } from "../../mri/scan/warning.ts"
import type { Vec } from "../../vector/vec.ts"
import { openWithCompanion } from "../companions.ts"
import { FormatError, printable } from "../error.ts"
import type { File, SparseMatrix } from "../format.ts"
import { showPath } from "../json/json.ts"
import { lift } from "../lift.ts"
import type { Loader } from "./types.ts"
import { read, readSparse, type Variable } from "../read.ts"
import { decoderFor } from "../registry.ts"
import type { Reference } from "./draft.ts"
import { pastBudget } from "./limits.ts"

export interface Arrays {
  readonly arrays: ReadonlyMap<Reference, Vec>
  readonly matrices: ReadonlyMap<Reference, SparseMatrix>
  /** Each use counts, since an operator may make a copy. */
  readonly bytes: number
  readonly warnings: ReadonlyArray<Warning>
}

const noLoader: Loader = (path) =>
  Effect.fail({
    message: `there is no way to read "${printable(path)}". Give the option load, or write the array inline.`,
  })

const failAt =
  ({ path }: Reference) =>
  ({ message }: { readonly message: string }): FormatError =>
    new FormatError({ message: `${showPath(path)}: ${message}` })

const bytesOf = ({ re, im }: Vec): number => re.byteLength * (im ? 2 : 1)

/** Asks for each file once, and holds one at a time. */
export const loadArrays = Effect.fnUntraced(function* (
  references: ReadonlyArray<Reference>,
  maxBytes: number,
  load: Loader = noLoader,
): Effect.fn.Return<Arrays, FormatError> {
  const byFile = new Map<string, Array<Reference>>()
  for (const reference of references) {
    const { file } = reference
    yield* Effect.mapError(
      lift(printable(file), () => decoderFor(file)),
      failAt(reference),
    )
    byFile
      .set(file, byFile.get(file) ?? [])
      .get(file)
      ?.push(reference)
  }
  const [arrays, matrices] = [new Map<Reference, Vec>(), new Map<Reference, SparseMatrix>()]
  const warnings: Array<Warning> = []
  let bytes = 0
  for (const [name, uses] of byFile) {
    const open = (path: string): Effect.Effect<File, { readonly message: string }> =>
      Effect.map(load(path), (bytes) => ({ name: path, bytes }))
    const file = yield* Effect.mapError(openWithCompanion(name, open), failAt(uses[0]))
    const variables = new Map<string | undefined, Variable>()
    for (const use of uses) {
      const { variable } = use
      const advised = Effect.mapError(({ message, variables }: FormatError) =>
        failAt(use)({ message: variables ? `${message} Choose one with "variable".` : message }),
      )
      if (use.sparse) {
        const matrix = yield* advised(readSparse(file, { variable, maxBytes }))
        matrices.set(use, matrix)
        bytes += bytesOf(matrix.values) + 8 * matrix.rows.length
      } else {
        const found = variables.get(variable) ?? (yield* advised(read(file, { variable, maxBytes })))
        const { values } = found
        variables.set(variable, found)
        arrays.set(use, values)
        bytes += bytesOf(values)
      }
      if (bytes > maxBytes) return yield* failAt(use)({ message: pastBudget(bytes, maxBytes) })
    }
    for (const each of variables.values()) warnings.push(...fromFile(printable(name), each.warnings))
  }
  return { arrays, matrices, bytes, warnings }
})
