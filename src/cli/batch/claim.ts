/**
 * The right to change an output, among all processes and machines that share its folder.
 *
 * A claim is a folder with a unique name inside the output's drafts, and it holds when it is the only one there.
 * Files land by being renamed out of it. So once a claim has expired and was moved away, its owner can land nothing,
 * however late it wakes. Libraries for lock files lack that last step.
 */
import { randomUUID } from "node:crypto"
import * as fs from "node:fs"
import { hostname } from "node:os"
import { basename, dirname, join } from "node:path"
import * as Effect from "effect/Effect"
import { companionOf } from "../../io/companions.ts"
import { attempt } from "../disk.ts"
import { digestOf } from "./digest.ts"

/** A claim expires when nothing in it has changed for this long, by the clock of the file system. */
const EXPIRY_MS = 10_000
const HOST = digestOf(hostname()).slice(0, 8)
const NAME = /^([\da-f]{8})-(\d+)-[\da-f-]{36}$/

export const recordPath = (output: string): string => `${output}.schur.json`

/** In the order in which they land. */
export const targetsOf = (output: string): ReadonlyArray<string> => [
  output,
  ...(companionOf(output)?.spellings.slice(0, 1) ?? []),
  recordPath(output),
]

/** The folder's name follows from the output, so a later try finds it. */
export const draftsOf = (output: string): string =>
  join(dirname(output), `.schur-${digestOf(basename(output)).slice(0, 16)}.tmp`)

export interface Claim {
  /** The time by the clock of the file system, in milliseconds. */
  readonly now: number
  draftOf(target: string): string
  /** Moves the drafts to their targets. That of the record must have been written last. */
  land(): void
}

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code

/** Whether it worked. Any error but those named is thrown. */
const unless = (codes: ReadonlyArray<string>, act: () => unknown): boolean => {
  try {
    act()
    return true
  } catch (error) {
    if (codes.includes(codeOf(error) ?? "")) return false
    throw error
  }
}

const statOf = (path: string): fs.Stats | undefined => fs.lstatSync(path, { throwIfNoEntry: false })

const freshName = (): string => `${HOST}-${process.pid}-${randomUUID()}`

const isAlive = (folder: string, now: number): boolean => {
  const [, host, pid] = NAME.exec(basename(folder)) ?? []
  if (!pid || !statOf(folder)?.isDirectory()) return false
  if (host === HOST && !unless(["ESRCH"], () => unless(["EPERM"], () => process.kill(Number(pid), 0)))) return false
  const paths = [folder, ...fs.readdirSync(folder).map((name) => join(folder, name))]
  return paths.some((path) => Math.abs(now - (statOf(path)?.mtimeMs ?? now)) < EXPIRY_MS)
}

const landFrom = (folder: string, output: string): void => {
  for (const target of targetsOf(output)) {
    const draft = join(folder, basename(target))
    // The record's draft is renamed in any case, so that a claim that was taken away cannot seem to have landed.
    if (target === recordPath(output) || statOf(draft)?.isFile()) fs.renameSync(draft, target)
  }
}

/** A process that died between two renames has its landing finished. Otherwise its drafts are dropped. */
const takeOver = (folder: string, output: string): void => {
  const taken = join(dirname(folder), freshName())
  fs.renameSync(folder, taken)
  const has = (target: string): boolean => statOf(join(taken, basename(target)))?.isFile() === true
  if (statOf(taken)?.isDirectory() && has(recordPath(output)) && !has(output)) landFrom(taken, output)
  fs.rmSync(taken, { recursive: true, force: true })
}

/** Undefined if another claim is in the way, or this one was lost. */
const tryOnce = <A>(output: string, act: (claim: Claim) => A): { readonly value: A } | undefined => {
  const drafts = draftsOf(output)
  const own = join(drafts, freshName())
  if (statOf(drafts)?.isDirectory() === false) fs.rmSync(drafts, { force: true })
  unless(["EEXIST"], () => fs.mkdirSync(drafts))
  try {
    let now = NaN
    const holds = unless(["ENOENT"], () => {
      fs.mkdirSync(own)
      const time = fs.statSync(own).mtimeMs
      const others = fs.readdirSync(drafts).flatMap((name) => (name === basename(own) ? [] : [join(drafts, name)]))
      if (others.some((other) => isAlive(other, time))) return
      for (const other of others) takeOver(other, output)
      now = Math.floor(time)
    })
    if (!holds || Number.isNaN(now)) return undefined
    try {
      return {
        value: act({ now, draftOf: (target) => join(own, basename(target)), land: () => landFrom(own, output) }),
      }
    } catch (error) {
      if (codeOf(error) === "ENOENT" && !statOf(own)) return undefined
      throw error
    }
  } finally {
    fs.rmSync(own, { recursive: true, force: true })
    unless(["ENOTEMPTY", "EEXIST", "ENOENT"], () => fs.rmdirSync(drafts))
  }
}

/** Waits for the claim, and does `act` under it. If the claim expires meanwhile, `act` is done again. */
export const withClaim = Effect.fnUntraced(function* <A>(
  output: string,
  act: (claim: Claim) => A,
): Effect.fn.Return<A, Error> {
  for (;;) {
    const outcome = yield* attempt(output, () => tryOnce(output, act))
    if (outcome) return outcome.value
    yield* Effect.sleep(10 + 90 * Math.random())
  }
})

/** Clears up after a process that died, without waiting for one that lives. */
export const tidy = (output: string): Effect.Effect<void, Error> =>
  attempt(output, () => void (statOf(draftsOf(output)) && tryOnce(output, () => {})))

/** The time by the clock of a folder's file system, on which all machines agree. */
export const timeIn = (folder: string): Effect.Effect<number, Error> =>
  attempt(folder, () => {
    const probe = fs.mkdtempSync(join(folder, ".schur-"))
    const { mtimeMs } = fs.statSync(probe)
    fs.rmdirSync(probe)
    return Math.floor(mtimeMs)
  })
