/** Reads NumPy's .npy, versions 1 to 3. */
import * as t from "io-ts"
import { Vec } from "../../vector/vec.ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Precision } from "../format.ts"
import { arrange, type Layout, readNumbers, viewOf, widthOf } from "../numbers.ts"
import { checkFits, checkLength, countOf, MAX_AXES } from "../sizes.ts"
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

export const decode: Decoder = ({ bytes }, limits) =>
  attempt(() => {
    const { descr, fortran_order: columnMajor, shape, end } = readHeader(bytes)
    if (typeof descr !== "string") return refuse("The array holds records, not numbers. Save one field of it.")
    const code = descr.replace(/^[<>|=]/, "")
    const precision =
      precisions.get(code) ?? refuse(`The array has the type "${printable(descr)}", which is not numeric.`)
    const description = { name: "", shape, complex: code.startsWith("c"), precision }
    const layout: Layout = { shape, columnMajor, step: description.complex ? 2 : 1 }
    const length = end + countOf(shape) * layout.step * widthOf(precision)
    checkLength("The file", length, bytes.length)
    if (bytes.length > length)
      refuse(`The file is longer than its header says: expected ${length} bytes, found ${bytes.length}.`)
    const load = (): Vec => {
      checkFits(description, limits)
      const stored = readNumbers(bytes.subarray(end), precision, !descr.startsWith(">"))
      return new Vec(shape, arrange(stored, layout), description.complex ? arrange(stored, layout, 1) : undefined)
    }
    return [{ ...description, load: () => attempt(load) }]
  })
