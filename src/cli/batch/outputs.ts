/** The files that a job writes. */
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs"
import { basename, dirname, join } from "node:path"
import * as Effect from "effect/Effect"
import { companionOf } from "../../io/companions.ts"
import type { File } from "../../io/format.ts"
import { attempt, save } from "../disk.ts"
import { confine, type Roots } from "./confinement.ts"
import { digestOf } from "./digest.ts"
import { recordPath } from "./record.ts"

export const targetsOf = (output: string): ReadonlyArray<string> => [
  output,
  ...(companionOf(output)?.spellings.slice(0, 1) ?? []),
  recordPath(output),
]

/** The folder's name follows from the output, so a later try finds it. The names in it are unique, so two tries never mix. */
export const draftsOf = (output: string): string =>
  join(dirname(output), `.schur-${digestOf(basename(output)).slice(0, 16)}.tmp`)

/** Removes what a killed process left. Where that fails, writing fails too, with the better message. */
export const removeDrafts = (roots: Roots, output: string): Effect.Effect<void> =>
  confine(roots, dirname(output)).pipe(
    Effect.andThen(attempt(output, () => rmSync(draftsOf(output), { recursive: true, force: true }))),
    Effect.ignore,
  )

export const confineOutput = (roots: Roots, output: string): Effect.Effect<void, Error> =>
  Effect.forEach([...targetsOf(output), dirname(output)], (path) => confine(roots, path), { discard: true })

/** Outputs take their inputs' names, so a wrong folder may hold scans. A job that was cut short left no record, but the same bytes. */
export const checkOwnership = (output: string, files: ReadonlyArray<File>): Effect.Effect<void, Error> =>
  Effect.forEach(
    existsSync(recordPath(output)) ? [] : files,
    ({ name, bytes }) =>
      attempt(name, () => {
        if (existsSync(name) && !readFileSync(name).equals(bytes))
          throw new Error("This file has no record of a batch, so it is kept. Delete it, or choose another --out.")
      }),
    { discard: true },
  )

/** Saves in the order given, each file whole or not at all. */
export const saveAll = Effect.fnUntraced(function* (roots: Roots, output: string, files: ReadonlyArray<File>) {
  // Again, since links may have changed during the solve.
  yield* confineOutput(roots, output)
  yield* removeDrafts(roots, output)
  const drafts = draftsOf(output)
  yield* attempt(output, () => mkdirSync(drafts))
  yield* Effect.ensuring(
    Effect.forEach(files, (file) => save(file, drafts)),
    removeDrafts(roots, output),
  )
})
