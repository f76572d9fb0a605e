/** Reads NumPy's .npy, versions 1 to 3. */
import * as t from "io-ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Entry, Limits, Precision } from "../format.ts"
import { viewOf, widthOf } from "../numbers.ts"
import { checkExactLength, checkLength, countOf, MAX_AXES } from "../sizes.ts"
import { type Source, sourceOf } from "../source.ts"
import { rawLoaders } from "../window.ts"
import { MAGIC } from "./magic.ts"

const MAX_HEADER = 65535

const Header = t.type({
  descr: t.union([t.string, t.UnknownArray]),
  fortran_order: t.boolean,
  shape: t.array(t.number),
})

// prettier-ignore
const precisions = new Map<string, Precision>([
  ["b1", "bool"],
  ["i1", "int8"], ["i2", "int16"], ["i4", "int32"], ["i8", "int64"],
  ["u1", "uint8"], ["u2", "uint16"], ["u4", "uint32"], ["u8", "uint64"],
  ["f2", "float16"], ["f4", "float32"], ["f8", "float64"], ["f16", "float128"],
  ["c8", "float32"], ["c16", "float64"], ["c32", "float128"],
])

/** The header is a Python literal, a few substitutions away from JSON. Python 2 ended long integers with L. */
const parseLiteral = (text: string): unknown => {
  const json = text
    .replaceAll("'", '"')
    .replaceAll("(", "[")
    .replaceAll(")", "]")
    .replace(/True|False/g, (word) => word.toLowerCase())
    .replace(/(\d)L/g, "$1")
    .replace(/,\s*([\]}])/g, "$1")
  try {
    return JSON.parse(json)
  } catch {
    return undefined
  }
}

const readHeader = (bytes: Uint8Array): t.TypeOf<typeof Header> & { readonly end: number } => {
  if (MAGIC.some((byte, i) => i < bytes.length && bytes[i] !== byte))
    refuse("This is not a .npy file: it lacks the NUMPY mark.")
  checkLength("The header", 12, bytes.length)
  const version = bytes[6]
  if (version < 1 || version > 3) refuse(`Version ${version} of the .npy format is unknown; 1 to 3 can be read.`)
  const [start, length] =
    version === 1 ? [10, viewOf(bytes).getUint16(8, true)] : [12, viewOf(bytes).getUint32(8, true)]
  checkLength("The header", start + length, bytes.length)
  if (length > MAX_HEADER) refuse(`The header has ${length} bytes, above the limit of ${MAX_HEADER}.`)
  const text = new TextDecoder().decode(bytes.subarray(start, start + length)).trim()
  const header = parseLiteral(text)
  return Header.is(header) &&
    header.shape.length <= MAX_AXES &&
    header.shape.every((n) => Number.isSafeInteger(n) && n >= 0)
    ? { ...header, end: start + length }
    : refuse(`The header is damaged: ${printable(text)}`)
}

/** The array in a file that begins with `start`, or the reason why it holds no numbers. */
export const npyEntry = (start: Uint8Array, source: Source, limits: Limits): Entry | string => {
  const { descr, fortran_order: columnMajor, shape, end } = readHeader(start)
  if (typeof descr !== "string") return "The array holds records, not numbers. Save one field of it."
  const code = descr.replace(/^[<>|=]/, "")
  const precision = precisions.get(code)
  if (!precision) return `The array has the type "${printable(descr)}", which is not numeric.`
  const description = { name: "", shape, complex: code.startsWith("c"), precision }
  checkExactLength("The file", end + countOf(shape) * (description.complex ? 2 : 1) * widthOf(precision), source.size)
  const raw = { ...description, offset: end, littleEndian: !descr.startsWith(">"), columnMajor }
  return { ...description, ...rawLoaders(source, raw, limits) }
}

export const decode: Decoder = (file, limits) =>
  attempt(() => {
    const entry = npyEntry(file.bytes, sourceOf(file), limits)
    return typeof entry === "string" ? refuse(entry) : [entry]
  })
