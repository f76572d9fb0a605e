/** The file beside an output that says how it was made. Every later release must read version 1. */
import { existsSync, readFileSync, statSync } from "node:fs"
import { basename, dirname, join } from "node:path"
import { isDeepStrictEqual } from "node:util"
import * as t from "io-ts"
import manifest from "../../../package.json" with { type: "json" }
import type { File } from "../../io/format.ts"
import { recordPath } from "./claim.ts"
import { realPathOf } from "./confinement.ts"
import { digestOf, digestOfFile } from "./digest.ts"
import type { Job, Result, Solution } from "./job.ts"

/** It shares no codec with the jobs, so that they can change while this stays. */
const Version1 = t.type({
  version: t.literal(1),
  release: t.string,
  kind: t.string,
  input: t.string,
  flags: t.UnknownRecord,
  read: t.array(t.type({ path: t.string, sha256: t.union([t.string, t.null]) })),
  written: t.array(t.type({ name: t.string, sha256: t.string })),
  solution: t.UnknownRecord,
})

export const recordFile = (
  { kind, input, output, flags }: Job,
  digests: ReadonlyMap<string, string | null>,
  files: ReadonlyArray<File>,
  solution: Solution,
): File => {
  const record: t.TypeOf<typeof Version1> = {
    version: 1,
    release: manifest.version,
    kind,
    input,
    flags,
    read: [...digests].map(([path, sha256]) => ({ path, sha256 })),
    written: files.map(({ name, bytes }) => ({ name: basename(name), sha256: digestOf(bytes) })),
    solution,
  }
  return { name: recordPath(output), bytes: Buffer.from(`${JSON.stringify(record, null, 2)}\n`) }
}

/** Empty for a record that cannot be read, and undefined if there is none. */
export const recordText = (output: string): string | undefined => {
  const path = recordPath(output)
  try {
    return statSync(path).isFile() ? readFileSync(path, "utf8") : ""
  } catch {
    return existsSync(path) ? "" : undefined
  }
}

/** Undefined for what is not JSON. */
export const parse = (text: string): unknown => {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** The halves of a BART pair are one input. */
const identityOf = (input: string): string => realPathOf(input).replace(/\.hdr$/i, ".cfl")

/** Why a job may not replace the output that has this record. */
export const objectionIn = (text: string, { input, output }: Job): string | undefined => {
  const record = parse(text)
  if (t.type({ version: t.number }).is(record) && record.version > 1)
    return `${recordPath(output)}: The record has version ${record.version}, from a later release. Update schur or delete it.`
  const foreign = Version1.is(record) && identityOf(record.input) !== identityOf(input)
  return foreign && existsSync(record.input) && existsSync(output)
    ? `${output} holds the result of ${record.input}. Delete it, or choose another --out.`
    : undefined
}

/** Whether two records are of one job on the same content. */
export const tellTheSame = (...texts: readonly [string, string]): boolean => {
  const [a, b] = texts.map(parse)
  return (
    Version1.is(a) &&
    Version1.is(b) &&
    (["input", "flags", "read"] as const).every((key) => isDeepStrictEqual(a[key], b[key]))
  )
}

/** The result of a job that this record shows to be finished. */
export const settledResult = async (
  text: string,
  job: Job,
  digestOfInput: typeof digestOfFile,
): Promise<Result | undefined> => {
  const record = parse(text)
  if (!Version1.is(record)) return undefined
  // Through JSON, as the record went, which drops the sign of a zero.
  const flags: unknown = JSON.parse(JSON.stringify(job.flags))
  if (record.input !== job.input || !isDeepStrictEqual(record.flags, flags)) return undefined
  if (!record.written.some(({ name }) => name === basename(job.output))) return undefined
  for (const { name, sha256 } of record.written)
    if ((await digestOfFile(join(dirname(job.output), name))) !== sha256) return undefined
  for (const { path, sha256 } of record.read) if ((await digestOfInput(path)) !== sha256) return undefined
  return { status: "skipped", solution: record.solution }
}
