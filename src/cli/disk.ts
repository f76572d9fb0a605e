/** The file system, with failures as one-line messages. */
import * as fs from "node:fs"
import { dirname, join } from "node:path"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { companionOf, openWithCompanion } from "../io/companions.ts"
import { refuse } from "../io/error.ts"
import type { File } from "../io/format.ts"
import type { FileInPieces } from "../io/in-pieces.ts"
import type { LazyFile, Source } from "../io/source.ts"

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

const causeOf = (error: unknown): string => {
  const { code = "", message } = error as NodeJS.ErrnoException
  return causes[code] ?? message
}

export const attempt = <A>(path: string, act: () => A): Effect.Effect<A, FileError> =>
  Effect.try({ try: act, catch: (error) => new FileError({ message: `${path}: ${causeOf(error)}` }) })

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

/** Of a file that is read lazily, this much is read at once. It holds any header. */
const START_BYTES = 2 ** 22

/** Each read opens the file anew, so nothing has to be closed, and checks that it is still the same. */
const onDisk = (name: string, known: fs.BigIntStats): Source => ({
  size: Number(known.size),
  copy(target, start) {
    let descriptor: number | undefined
    try {
      descriptor = fs.openSync(name, "r")
      const now = fs.fstatSync(descriptor, { bigint: true })
      const same = now.ino === known.ino && now.size === known.size && now.mtimeNs === known.mtimeNs
      for (let done = 0, count; done < target.length; done += count) {
        count = same ? fs.readSync(descriptor, target, done, Math.min(2 ** 30, target.length - done), start + done) : 0
        if (count === 0) throw new Error("The file changed while it was read.")
      }
    } catch (error) {
      refuse(causeOf(error))
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor)
    }
  },
})

/** A whole file, no more than its first `most` bytes, or "lazily" the start of a large one with a source for the rest. */
export const readFile = (name: string, most?: number | "lazily"): Effect.Effect<LazyFile, FileError> =>
  attempt(name, () => {
    if (typeof most === "number") return { name, bytes: readStart(name, most) }
    const known = most && statOf(name)
    return known && known.isFile() && known.size > START_BYTES
      ? { name, bytes: readStart(name, START_BYTES), source: onDisk(name, known) }
      : { name, bytes: fs.readFileSync(name) }
  })

/** Reads a file as `readFile` does. One that refuses some paths confines a job to the others. */
export type Open = (path: string, most?: number | "lazily") => Effect.Effect<LazyFile, Error>

/** A file of arrays, with the `.hdr`, `.cfl` or `acqu.par` that belongs to it. */
export const load = (name: string, open: Open = readFile): Effect.Effect<LazyFile, Error> =>
  openWithCompanion(name, (path) => open(path, "lazily"))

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
export const save = (file: File | FileInPieces): Effect.Effect<void, FileError> =>
  attempt(file.name, () => {
    const draft = join(dirname(file.name), `.schur-${process.pid}-${process.hrtime.bigint()}.tmp`)
    try {
      const descriptor = fs.openSync(draft, "wx")
      try {
        for (const piece of "pieces" in file ? file.pieces : [file.bytes]) fs.writeFileSync(descriptor, piece)
        fs.fsyncSync(descriptor)
      } finally {
        fs.closeSync(descriptor)
      }
      fs.renameSync(draft, file.name)
    } finally {
      fs.rmSync(draft, { force: true })
    }
  })
