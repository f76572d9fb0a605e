/** Writes one array of doubles as MAT level 5, uncompressed, which MATLAB, Octave and SciPy all read. */
import * as check from "../../vector/check.ts"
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

export const encode: Encoder = (name, { shape, re, im }, { variable = "data" }) =>
  attempt(() => {
    if (typeof variable !== "string" || !/^[a-z]\w{0,62}$/i.test(variable))
      check.reject("Io.write: variable", "a MATLAB name: a letter, then up to 62 letters, digits or _", variable)
    // MATLAB has no array of fewer than two axes, so a vector becomes a column.
    const lengths = shape.length < 2 ? [re.length, 1] : shape
    const parts = im ? [re, im] : [re]
    const sizes = [8, 4 * lengths.length, variable.length, ...parts.map((part) => part.byteLength)]
    const size = sizes.reduce((sum, each) => sum + TAG + padded(each), 0)
    if (size > MAX_BYTES) refuse(`The array needs ${size} bytes, and a MAT variable holds ${MAX_BYTES}. Write .npy.`)

    const { buffer } = allocate((FILE_HEADER + TAG + size) / 8)
    const bytes = new Uint8Array(buffer)
    bytes.set(new TextEncoder().encode(`${"MATLAB 5.0 MAT-file, written by schur".padEnd(124)}\0\x01IM`))
    new Uint32Array(buffer, FILE_HEADER).set([MATRIX, size])
    let end = FILE_HEADER + TAG
    /** Writes a tag, and gives the place of its data. */
    const element = (type: number, length: number): number => {
      new Uint32Array(buffer, end).set([type, length])
      end += TAG + padded(length)
      return end - padded(length)
    }
    new Uint32Array(buffer, element(UINT32, 8)).set([DOUBLE_CLASS | (im ? COMPLEX : 0)])
    new Int32Array(buffer, element(INT32, 4 * lengths.length)).set(lengths)
    bytes.set(new TextEncoder().encode(variable), element(INT8, variable.length))
    for (const part of parts)
      storeColumnMajor(new Float64Array(buffer, element(DOUBLE, part.byteLength)), shape, [part])
    return [{ name, bytes }]
  })
