/** The scans and problem files in a folder that was given as an input. */
import { existsSync, readdirSync, statSync } from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { InputError } from "../../vector/errors.ts"
import { attempt, readFile, withCompanion } from "../disk.ts"
import { candidatesFor, filesNamedBy } from "../problem-file.ts"
import { inputsOf } from "../recon/inputs.ts"
import { recordPath } from "./claim.ts"
import { realPathOf } from "./confinement.ts"
import type { ScanFlags } from "./job.ts"

/** Pictures, tables and matrices are not taken for scans. */
const SCAN = /\.(cfl|h5|hdf5|mrd|mat|np[yz]|[1-4]d)$/i
const isProblem = (path: string): boolean => /(?<!\.schur)\.json$/i.test(path)

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory()

/** Links to folders are not followed, since they may lead in a circle. */
const filesUnder = (folder: string, skipped: string): ReadonlyArray<string> =>
  readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith("."))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name)
      if (!entry.isDirectory()) return isFolder(path) ? [] : [path]
      return realPathOf(path) === skipped ? [] : filesUnder(path, skipped)
    })

/** Other JSON, such as a scan's notes, is passed over. A problem with a mistake in it is taken, so that it fails aloud. */
const looksLikeProblem = (path: string): Effect.Effect<boolean> =>
  Effect.match(readFile(path, 2 ** 24), {
    onSuccess: ({ bytes }) =>
      /"version"\s*:/.test(Buffer.from(bytes).toString()) && /"op"\s*:/.test(Buffer.from(bytes).toString()),
    onFailure: () => true,
  })

const inputsIn = Effect.fnUntraced(function* (folder: string, out: string, flags: ScanFlags) {
  const all = yield* attempt(folder, () => filesUnder(realPathOf(folder), realPathOf(out)))
  const problems = yield* Effect.filter(all.filter(isProblem), looksLikeProblem)
  const named = yield* Effect.forEach(problems, (problem) =>
    Effect.match(filesNamedBy(problem, readFile), {
      onSuccess: (files) => files.flatMap((file) => candidatesFor(problem, file)),
      onFailure: () => [],
    }),
  )
  const parts = new Set(
    [...named.flat(), ...inputsOf("", { ...flags, output: "" }).slice(1)].flatMap(withCompanion).map(realPathOf),
  )
  const scans = all.filter((path) => SCAN.test(path) && !parts.has(realPathOf(path)) && !existsSync(recordPath(path)))
  if (scans.length + problems.length) return [...scans, ...problems].sort()
  return yield* new InputError({
    message: `${folder}: The folder holds no scan (.cfl, .h5, .hdf5, .mrd, .mat, .npy, .npz, .1d to .4d) and no problem file.`,
  })
})

/** The inputs with each folder replaced by its files, and those folders. */
export const expanded = Effect.fnUntraced(function* (given: ReadonlyArray<string>, out: string, flags: ScanFlags) {
  const lists = yield* Effect.forEach(given, (path) =>
    isFolder(path) ? inputsIn(path, out, flags) : Effect.succeed([path]),
  )
  return { inputs: lists.flat(), folders: given.filter(isFolder).map(realPathOf) }
})
