/** Reads the .1d to .4d files of Magritek's Prospa, which runs the Kea spectrometers. */
import { showShape } from "../../vector/shape.ts"
import { findCompanion } from "../companions.ts"
import { attempt, refuse } from "../error.ts"
import type { Decoder, Description, Entry, Precision } from "../format.ts"
import { readNumbers, unpadded, vecOf, viewOf, widthOf } from "../numbers.ts"
import { checkExactLength, checkFits, checkLength, countOf } from "../sizes.ts"
import { factsOf, readParameters } from "./parameters.ts"

const HEADER = 32
/** "PROS", "DATA" and "V1.1", each written as a little-endian integer. */
const MARK = "SORPATAD1.1V"

interface Type {
  readonly precision: Precision
  readonly complex: boolean
  /** Whether float32 positions along the first axis precede the values. */
  readonly axis: boolean
}

const types: Partial<Record<number, Type>> = {
  500: { precision: "float32", complex: false, axis: false },
  501: { precision: "float32", complex: true, axis: false },
  502: { precision: "float64", complex: false, axis: false },
  503: { precision: "float32", complex: false, axis: true },
  504: { precision: "float32", complex: true, axis: true },
}

export const decode: Decoder = (file, limits) =>
  attempt(() => {
    const { name, bytes } = file
    if (!MARK.startsWith(String.fromCharCode(...bytes.subarray(0, MARK.length))))
      refuse("This is not a binary Prospa file of version 1.1: it lacks the SORP mark.")
    checkLength("The header", HEADER, bytes.length)
    const [code, ...lengths] = [12, 16, 20, 24, 28].map((at) => viewOf(bytes).getInt32(at, true))
    const { precision, complex, axis } =
      types[code] ?? refuse(`The data type ${code} is unknown; 500 to 504 can be read.`)
    if (lengths.some((length) => length < 1)) refuse(`The header is damaged: its lengths are ${showShape(lengths)}.`)
    const shape = unpadded(lengths, Number(name.at(-2)))
    const start = HEADER + (axis ? 4 * shape[0] : 0)
    checkExactLength("The file", start + countOf(shape) * widthOf(precision) * (complex ? 2 : 1), bytes.length)

    const entry = (description: Description, stored: Uint8Array): Entry => ({
      ...description,
      load: () =>
        attempt(() => {
          checkFits(description, limits)
          const { shape, complex, precision } = description
          return vecOf(readNumbers(stored, precision, true), { shape, columnMajor: true, step: complex ? 2 : 1 })
        }),
    })
    const companion = findCompanion(file)
    const header = companion && readParameters(companion.bytes)
    const facts = header && { ...(complex && factsOf(header, shape)), header }
    const data: Entry = {
      ...entry({ name: "data", shape, complex, precision, ...facts }, bytes.subarray(start)),
      primary: true,
    }
    const positions = { name: "axis", shape: [shape[0]], complex: false, precision: "float32" } as const
    return axis ? [data, entry(positions, bytes.subarray(HEADER, start))] : [data]
  })
