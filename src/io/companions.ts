/** Files that belong together: BART's .cfl and .hdr, and Kea's data and acqu.par. */
import * as Effect from "effect/Effect"
import { FormatError } from "./error.ts"
import type { File } from "./format.ts"

interface Companion {
  /** Its path in the letter cases that people use, the likeliest first. */
  readonly spellings: ReadonlyArray<string>
  readonly required: boolean
}

export const baseName = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1)

export const companionOf = (name: string): Companion | undefined => {
  if (/\.[1-4]d$/i.test(name)) {
    const folder = name.slice(0, -baseName(name).length)
    return { spellings: ["acqu.par", "ACQU.PAR", "Acqu.par", "acqu.PAR"].map((file) => folder + file), required: false }
  }
  if (!/\.(cfl|hdr)$/i.test(name)) return undefined
  const endings = /cfl$/i.test(name) ? ["hdr", "HDR", "Hdr"] : ["cfl", "CFL", "Cfl"]
  if (/[A-Z]{3}$/.test(name)) endings.unshift(...endings.splice(1, 1))
  return { spellings: endings.map((ending) => name.slice(0, -3) + ending), required: true }
}

/** The companion among the files that came with this one. Where several folders have one, the right folder wins. */
export const findCompanion = ({ name, beside = [] }: File): File | undefined => {
  const plain = (path: string): string => path.normalize("NFC").toLowerCase()
  const wanted = plain(companionOf(name)?.spellings[0] ?? "")
  return (
    beside.find((file) => plain(file.name) === wanted) ??
    beside.find((file) => baseName(plain(file.name)) === baseName(wanted))
  )
}

/** A file, with its companion beside it. */
export const openWithCompanion = Effect.fnUntraced(function* <E extends { readonly message: string }>(
  name: string,
  open: (path: string) => Effect.Effect<File, E>,
): Effect.fn.Return<File, E | FormatError> {
  const file = yield* open(name)
  const companion = companionOf(name)
  if (!companion) return file
  const [likeliest, ...others] = companion.spellings
  return yield* open(likeliest).pipe(
    Effect.catch((error) => Effect.firstSuccessOf([...others.map((path) => open(path)), Effect.fail(error)])),
    Effect.map((found) => ({ ...file, beside: [found] })),
    Effect.catch(({ message }) =>
      companion.required
        ? Effect.fail(new FormatError({ message: `${name} needs ${baseName(likeliest)} beside it. ${message}` }))
        : Effect.succeed(file),
    ),
  )
})
