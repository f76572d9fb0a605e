/** The file beside an output that says how it was made. Every later release must read version 1. */
import { existsSync, readFileSync, statSync } from "node:fs"
import { basename, dirname, join } from "node:path"
import { isDeepStrictEqual } from "node:util"
import * as t from "io-ts"
import manifest from "../../../package.json" with { type: "json" }
import type { File } from "../../io/format.ts"
import { realPathOf } from "./confinement.ts"
import { digestOf, digestOfFile } from "./digest.ts"
import { failed, type Job, type Result, type Solution } from "./job.ts"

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

export const recordPath = (output: string): string => `${output}.schur.json`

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

const parse = (path: string): unknown => {
  try {
    return statSync(path).isFile() ? JSON.parse(readFileSync(path, "utf8")) : undefined
  } catch {
    return undefined
  }
}

/** The halves of a BART pair are one input. */
const identityOf = (input: string): string => realPathOf(input).replace(/\.hdr$/i, ".cfl")

/** The result of a job that its record settles, or `undefined` if it has to run. */
export const settledResult = async (job: Job, digestOfInput: typeof digestOfFile): Promise<Result | undefined> => {
  const path = recordPath(job.output)
  const record = parse(path)
  if (t.type({ version: t.number }).is(record) && record.version > 1)
    return failed(`${path}: The record has version ${record.version}, from a later release. Update schur or delete it.`)
  if (!Version1.is(record)) return undefined
  if (identityOf(record.input) !== identityOf(job.input))
    return existsSync(record.input) && existsSync(job.output)
      ? failed(`${job.output} holds the result of ${record.input}. Delete it, or choose another --out.`)
      : undefined
  // Through JSON, as the record went, which drops the sign of a zero.
  const flags: unknown = JSON.parse(JSON.stringify(job.flags))
  if (record.input !== job.input || !isDeepStrictEqual(record.flags, flags)) return undefined
  if (!record.written.some(({ name }) => name === basename(job.output))) return undefined
  for (const { name, sha256 } of record.written)
    if ((await digestOfFile(join(dirname(job.output), name))) !== sha256) return undefined
  for (const { path, sha256 } of record.read) if ((await digestOfInput(path)) !== sha256) return undefined
  return { status: "skipped", solution: record.solution }
}
