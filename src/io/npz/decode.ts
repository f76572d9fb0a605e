/** Reads NumPy's .npz: a zip archive of .npy files. Members that hold no numbers are skipped. */
import * as Either from "fp-ts/lib/Either.js"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Entry } from "../format.ts"
import { npyEntry } from "../npy/decode.ts"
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
        const result = attempt(() => npyEntry(start(HEADER_BYTES), length, whole, limits))
        if (Either.isLeft(result)) return refuse(`${printable(name)}: ${result.left.message}`)
        return typeof result.right === "string" ? [] : [{ ...result.right, name: printable(name.slice(0, -4)) }]
      }),
  )
