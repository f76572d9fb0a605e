/** Keeps a job under some folders. A path counts by where it leads, after ".." and every link. */
import { realpathSync, statSync } from "node:fs"
import { basename, dirname, join, sep } from "node:path"
import * as Effect from "effect/Effect"
import { attempt } from "../disk.ts"

/** Real paths of folders. `undefined` allows all, as for a batch on the user's own machine. */
export type Roots = ReadonlyArray<string> | undefined

export const isUnder = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep)

/** Where a path leads, as far as it exists. The rest is appended as it is. */
const follow = (path: string): string => {
  try {
    return realpathSync.native(path)
  } catch (error) {
    // After other errors, such as a real path that is too long, the system may still open the file.
    const { code } = error as NodeJS.ErrnoException
    if ((code !== "ENOENT" && code !== "ENOTDIR") || dirname(path) === path) throw error
    return join(follow(dirname(path)), basename(path))
  }
}

/** For comparing and naming paths, not for confining them. */
export const realPathOf = (path: string): string => {
  try {
    return follow(path)
  } catch {
    return path
  }
}

export const rootsOf = (folders: ReadonlyArray<string>): Effect.Effect<ReadonlyArray<string>, Error> =>
  Effect.forEach(folders, (folder) =>
    attempt(folder, () => {
      if (!statSync(folder).isDirectory()) throw new Error("This is a file, not a folder.")
      return realpathSync.native(folder)
    }),
  )

/** Fails for a path outside, whether or not anything is there. */
export const confine = (roots: Roots, path: string): Effect.Effect<void, Error> =>
  attempt(path, () => {
    if (roots && !roots.some((root) => isUnder(root, follow(path))))
      throw new Error("This leads outside the folders that the worker was given.")
  })
