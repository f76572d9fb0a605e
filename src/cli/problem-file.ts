/** A problem file on disk, with the arrays that it refers to. */
import { dirname, isAbsolute, sep } from "node:path"
import * as Effect from "effect/Effect"
import type { File } from "../io/format.ts"
import { attempt } from "../io/error.ts"
import { lift } from "../io/lift.ts"
import { MAX_DOCUMENT_BYTES } from "../io/problem/limits.ts"
import type { ProblemFile } from "../io/problem/types.ts"
import { decodeProblem } from "../io/problems.ts"
import { type Open, readFile } from "./disk.ts"

/** Not `join`, which would cancel ".." against a folder that is a link, and so name another file than the system does. */
const beside = (file: string, path: string): string =>
  isAbsolute(path) || dirname(file) === "." ? path : dirname(file) + sep + path

/** macOS and Linux tend to spell an accent with different code points, so a name that fails is tried the other way. */
export const candidatesFor = (file: string, path: string): ReadonlyArray<string> =>
  [...new Set([path, path.normalize("NFC"), path.normalize("NFD")])].map((spelling) => beside(file, spelling))

const openBeside = (file: string, path: string, open: Open): Effect.Effect<File, Error> =>
  Effect.firstSuccessOf(candidatesFor(file, path).map((candidate) => open(candidate)))

/** The paths in a problem file, as it spells them. None of them is opened. */
export const filesNamedBy = Effect.fnUntraced(function* (path: string, open: Open) {
  const { bytes } = yield* open(path, MAX_DOCUMENT_BYTES + 1)
  const [{ parse }, { problemDocument }, { referencesOf }] = yield* Effect.promise(() =>
    Promise.all([
      import("../io/problem/decode.ts"),
      import("../io/problem/documents.ts"),
      import("../io/problem/draft.ts"),
    ]),
  )
  const draft = yield* lift(path, () => attempt(() => parse(problemDocument, bytes)))
  return referencesOf(draft).map(({ file }) => file)
})

/** Every file is read through `open`, the problem file too, and is listed in `inputs`. */
export const readProblem = Effect.fnUntraced(function* (
  path: string,
  open: Open = readFile,
): Effect.fn.Return<ProblemFile & { readonly inputs: ReadonlyArray<string> }, Error> {
  const inputs = [path]
  // One byte past the limit is enough for the decoder to refuse it.
  const file = yield* open(path, MAX_DOCUMENT_BYTES + 1)
  const decoded = yield* decodeProblem(file, {
    load: (reference) =>
      Effect.map(openBeside(path, reference, open), ({ name, bytes }) => {
        inputs.push(name)
        return bytes
      }),
  })
  return { ...decoded, inputs }
})
