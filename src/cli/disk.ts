/** The file system, with failures as one-line messages. */
import * as fs from "node:fs"
import { dirname, join } from "node:path"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { companionOf, openWithCompanion } from "../io/companions.ts"
import type { FormatError } from "../io/error.ts"
import type { File } from "../io/format.ts"

class FileError extends Data.TaggedError("FileError")<{ readonly message: string }> {}

const causes: Partial<Record<string, string>> = {
  ENOENT: "There is no such file or folder.",
  EACCES: "Permission is denied.",
  EPERM: "Permission is denied.",
  EISDIR: "This is a folder, not a file.",
  ENOTDIR: "A part of the path is a file, not a folder.",
  EEXIST: "A file of this name is in the way.",
  ENOSPC: "The disk is full.",
  EROFS: "The disk is read-only.",
}

export const attempt = <A>(path: string, act: () => A): Effect.Effect<A, FileError> =>
  Effect.try({
    try: act,
    catch: (error) => {
      const { code = "", message } = error as NodeJS.ErrnoException
      return new FileError({ message: `${path}: ${causes[code] ?? message}` })
    },
  })

const statOf = (path: string): fs.BigIntStats | undefined => fs.statSync(path, { bigint: true, throwIfNoEntry: false })

/** Reads in a loop, since a pipe has no size to go by. */
const readStart = (name: string, most: number): Uint8Array => {
  const descriptor = fs.openSync(name, "r")
  try {
    const bytes = Buffer.allocUnsafe(most)
    let length = 0
    for (let count = 1; count > 0 && length < most; length += count)
      count = fs.readSync(descriptor, bytes, length, most - length, null)
    return bytes.subarray(0, length)
  } finally {
    fs.closeSync(descriptor)
  }
}

/** A whole file, or no more than its first `most` bytes. */
export const readFile = (name: string, most?: number): Effect.Effect<File, FileError> =>
  attempt(name, () => ({ name, bytes: most === undefined ? fs.readFileSync(name) : readStart(name, most) }))

/** A file of arrays, with the `.hdr`, `.cfl` or `acqu.par` that belongs to it. */
export const load = (name: string): Effect.Effect<File, FileError | FormatError> => openWithCompanion(name, readFile)

export const makeFolder = (path: string): Effect.Effect<void, FileError> =>
  attempt(path, () => {
    fs.mkdirSync(path, { recursive: true })
    fs.accessSync(path, fs.constants.W_OK)
  })

const checkOne = (target: string, inputs: ReadonlyArray<string>): Effect.Effect<void, FileError> =>
  attempt(target, () => {
    if (!statOf(dirname(target))) throw new Error(`The folder ${dirname(target)} does not exist.`)
    const existing = statOf(target)
    if (existing && !existing.isFile()) throw new Error("Something that is not a file already has this name.")
    if (existing && inputs.map(statOf).some((input) => input?.dev === existing.dev && input.ino === existing.ino)) {
      throw new Error("The output would overwrite an input. Choose another name.")
    }
    fs.accessSync(dirname(target), fs.constants.W_OK)
  })

export const withCompanion = (name: string): ReadonlyArray<string> => [name, ...(companionOf(name)?.spellings ?? [])]

/** Fails if `target` cannot be written or is one of `inputs`, by whatever path or link. Companions count on both sides. */
export const checkTarget = (target: string, inputs: ReadonlyArray<string>): Effect.Effect<void, FileError> =>
  Effect.forEach(withCompanion(target).slice(0, 2), (name) => checkOne(name, inputs.flatMap(withCompanion)), {
    discard: true,
  })

/** Writes beside the target and renames, so that the target is always whole: the old file or the new one. */
export const save = ({ name, bytes }: File, drafts = dirname(name)): Effect.Effect<void, FileError> =>
  attempt(name, () => {
    const draft = join(drafts, `.schur-${process.pid}-${process.hrtime.bigint()}.tmp`)
    try {
      fs.writeFileSync(draft, bytes, { flag: "wx", flush: true })
      fs.renameSync(draft, name)
    } finally {
      fs.rmSync(draft, { force: true })
    }
  })
