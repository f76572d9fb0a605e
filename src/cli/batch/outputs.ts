/**
 * The one rule by which an output changes: with its record, for the input that owns the name, and not over the result
 * of a later request. The time of a result's latest request is kept as the modification time of its record.
 */
import { copyFileSync, existsSync, readFileSync, renameSync, statSync, utimesSync, writeFileSync } from "node:fs"
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import type { File } from "../../io/format.ts"
import { InputError } from "../../vector/errors.ts"
import { type Claim, recordPath, targetsOf, tidy, withClaim } from "./claim.ts"
import { confine, type Roots } from "./confinement.ts"
import type { digestOfFile } from "./digest.ts"
import { failed, type Job, type Result } from "./job.ts"
import { objectionIn, recordText, settledResult, tellTheSame } from "./record.ts"

/** Removes what a killed process left. Where that fails, writing fails too, with the better message. */
export const removeDrafts = (roots: Roots, output: string): Effect.Effect<void> =>
  confine(roots, dirname(output)).pipe(Effect.andThen(tidy(output)), Effect.ignore)

export const confineOutput = (roots: Roots, output: string): Effect.Effect<void, Error> =>
  Effect.forEach([...targetsOf(output), dirname(output)], (path) => confine(roots, path), { discard: true })

/** A time in the future comes from a wrong clock, and would keep the result for ever. */
const isLater = (output: string, requested: number, { now }: Claim): boolean => {
  const time = Math.round(statSync(recordPath(output)).mtimeMs)
  return time > requested && time <= now + 2000
}

const stamp = (path: string, time: number): void => utimesSync(path, time / 1000, time / 1000)

/** Outputs take their inputs' names, so a wrong folder may hold scans. One with the same bytes loses nothing. */
const strangerAmong = (files: ReadonlyArray<File>): string | undefined => {
  const kept = files.find(({ name, bytes }) => existsSync(name) && !readFileSync(name).equals(bytes))
  return kept && `${kept.name}: This file has no record of a batch, so it is kept. Delete it, or choose another --out.`
}

/** `requested` is by the clock of the output's file system, and by default now. */
export const commit = Effect.fnUntraced(function* (
  job: Job,
  requested: number | undefined,
  files: ReadonlyArray<File>,
  record: File,
) {
  const { output } = job
  const refusal = yield* withClaim(output, (claim) => {
    const [earlier, time] = [recordText(output), requested ?? claim.now]
    const objection = earlier === undefined ? strangerAmong(files) : objectionIn(earlier, job)
    if (objection) return objection
    const later = earlier !== undefined && isLater(output, time, claim) && existsSync(output)
    if (later)
      return tellTheSame(earlier, Buffer.from(record.bytes).toString())
        ? undefined
        : `${output} holds the result of a later request, and is kept. To replace it, run this again.`
    for (const { name, bytes } of [...files, record])
      writeFileSync(claim.draftOf(name), bytes, { flag: "wx", flush: true })
    stamp(claim.draftOf(record.name), time)
    return void claim.land()
  })
  if (refusal) return yield* new InputError({ message: refusal })
})

/** False if the record is no longer the one that was `read`. */
const renew = (output: string, read: string, requested: number): Effect.Effect<boolean, Error> =>
  withClaim(output, (claim) => {
    const path = recordPath(output)
    if (recordText(output) !== read) return false
    if (isLater(output, requested, claim)) return true
    // Only its owner may set a file's time, and a copy is ours.
    copyFileSync(path, claim.draftOf(`${path}.new`))
    stamp(claim.draftOf(`${path}.new`), requested)
    renameSync(claim.draftOf(`${path}.new`), path)
    return true
  })

/** The result of a job that its record settles, or undefined if it has to run. A result that is skipped counts as this request's. */
export const settle = Effect.fnUntraced(function* (
  job: Job,
  requested: number,
  digestOfInput: typeof digestOfFile,
): Effect.fn.Return<Result | undefined> {
  for (;;) {
    yield* removeDrafts(undefined, job.output)
    const text = recordText(job.output)
    if (text === undefined) return undefined
    const objection = objectionIn(text, job)
    if (objection) return failed(objection)
    const result = yield* Effect.promise(() => settledResult(text, job, digestOfInput))
    // Where nothing can be written, no late job lands either.
    if (!result || (yield* Effect.orElseSucceed(renew(job.output, text, requested), () => true))) return result
  }
})
