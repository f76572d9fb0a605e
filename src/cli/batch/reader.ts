/** The one way by which a job reads: confined, and with a note of every file. */
import { statSync } from "node:fs"
import * as Effect from "effect/Effect"
import { sourceOf } from "../../io/source.ts"
import { attempt, type Open, readFile } from "../disk.ts"
import { confine, type Roots } from "./confinement.ts"
import { digestOfSource } from "./digest.ts"

export interface Reader {
  readonly open: Open
  /** By path. `null` marks a file that was looked for in vain, since its arrival would change the result. */
  readonly digests: ReadonlyMap<string, string | null>
  /** Fails if a path was refused. The formats would go on without an optional companion, and give another image. */
  readonly checkRefusals: Effect.Effect<void, Error>
}

export const readerUnder = (roots: Roots): Reader => {
  const digests = new Map<string, string | null>()
  const refusals: Array<Error> = []
  const open: Open = Effect.fnUntraced(function* (path: string, most?: number | "lazily") {
    yield* Effect.tapError(confine(roots, path), (error) => Effect.sync(() => refusals.push(error)))
    const earlier = digests.get(path)
    digests.set(path, earlier ?? null)
    yield* attempt(path, () => {
      const found = statSync(path)
      // A pipe could block for ever, and has no content to compare on a rerun.
      if (!found.isFile() && !found.isDirectory()) throw new Error("This is not a regular file.")
    })
    const file = yield* readFile(path, most)
    digests.set(path, earlier ?? (yield* attempt(path, () => digestOfSource(sourceOf(file)))))
    return file
  })
  return { open, digests, checkRefusals: Effect.suspend(() => (refusals[0] ? Effect.fail(refusals[0]) : Effect.void)) }
}
