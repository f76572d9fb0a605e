/** Reads NumPy's .npz: a zip archive of .npy files. Members that hold no numbers are skipped. */
import * as Either from "fp-ts/lib/Either.js"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Entry } from "../format.ts"
import { npyEntry } from "../npy/decode.ts"
import { inMemory, type Source } from "../source.ts"
import { membersOf } from "./zip.ts"

/** NumPy itself refuses a header above 10,000 bytes. */
const HEADER_BYTES = 10_240

/** macOS adds a "._" file of its own for each member when it packs a folder. */
const isArray = (name: string): boolean => /\.npy$/i.test(name) && !/(^|\/)\._/.test(name)

export const decode: Decoder = ({ bytes }, limits) =>
  attempt(() =>
    [...membersOf(bytes, limits)]
      .filter(({ name }) => isArray(name))
      .flatMap(({ name, length, start, whole }): ReadonlyArray<Entry> => {
        const source: Source = { size: length, copy: (target, from) => inMemory(whole()).copy(target, from) }
        const result = attempt(() => npyEntry(start(HEADER_BYTES), source, limits))
        if (Either.isLeft(result)) return refuse(`${printable(name)}: ${result.left.message}`)
        if (typeof result.right === "string") return []
        // Each window would inflate the whole member.
        const { windows, ...entry } = result.right
        return [{ ...entry, name: printable(name.slice(0, -4)) }]
      }),
  )
