/** Writes one array of doubles as MAT level 5, uncompressed, which MATLAB, Octave and SciPy all read. */
import * as check from "../../vector/check.ts"
import { type Shape, sizeOf } from "../../vector/shape.ts"
import { allocate } from "../../vector/vec.ts"
import { attempt, refuse } from "../error.ts"
import type { Encoder } from "../format.ts"
import { storeColumnMajor } from "../numbers.ts"
import { MATRIX, TAG } from "./elements.ts"

const FILE_HEADER = 128
const [INT8, INT32, UINT32, DOUBLE] = [1, 5, 6, 9]
const [DOUBLE_CLASS, COMPLEX] = [6, 0x800]
const MAX_BYTES = 2 ** 31 - 1

const padded = (length: number): number => Math.ceil(length / TAG) * TAG

const tagOf = (type: number, length: number): Uint8Array => new Uint8Array(Uint32Array.of(type, length).buffer)

/** All that comes before the planes of numbers, and the tag before each of them. */
export const matFrame = (
  lengths: Shape,
  complex: boolean,
  variable = "data",
): { start: Uint8Array; tag: Uint8Array } => {
  if (typeof variable !== "string" || !/^[a-z]\w{0,62}$/i.test(variable))
    check.reject("Io.write: variable", "a MATLAB name: a letter, then up to 62 letters, digits or _", variable)
  const elements = [
    [UINT32, Uint32Array.of(DOUBLE_CLASS | (complex ? COMPLEX : 0), 0)],
    [INT32, Int32Array.from(lengths)],
    [INT8, new TextEncoder().encode(variable)],
  ] as const
  const own = elements.reduce((sum, [, { byteLength }]) => sum + TAG + padded(byteLength), 0)
  const size = own + (complex ? 2 : 1) * (TAG + 8 * sizeOf(lengths))
  if (size > MAX_BYTES) refuse(`The array needs ${size} bytes, and a MAT variable holds ${MAX_BYTES}. Write .npy.`)
  const start = new Uint8Array(FILE_HEADER + TAG + own)
  start.set(new TextEncoder().encode(`${"MATLAB 5.0 MAT-file, written by schur".padEnd(124)}\0\x01IM`))
  start.set(tagOf(MATRIX, size), FILE_HEADER)
  let end = FILE_HEADER + TAG
  for (const [type, { buffer, byteLength }] of elements) {
    start.set([...tagOf(type, byteLength), ...new Uint8Array(buffer, 0, byteLength)], end)
    end += TAG + padded(byteLength)
  }
  return { start, tag: tagOf(DOUBLE, 8 * sizeOf(lengths)) }
}

export const encode: Encoder = (name, { shape, re, im }, { variable }) =>
  attempt(() => {
    // MATLAB has no array of fewer than two axes, so a vector becomes a column.
    const { start, tag } = matFrame(shape.length < 2 ? [re.length, 1] : shape, im !== undefined, variable)
    const [parts, each] = [im ? [re, im] : [re], TAG + re.byteLength]
    const bytes = new Uint8Array(allocate((start.length + parts.length * each) / 8).buffer)
    bytes.set(start)
    parts.forEach((part, k) => {
      bytes.set(tag, start.length + k * each)
      storeColumnMajor(new Float64Array(bytes.buffer, start.length + k * each + TAG, re.length), shape, [part])
    })
    return [{ name, bytes }]
  })
