/** Writes single-file NIfTI-1. It claims an orientation only if it is given one. */
import { gzipSync } from "fflate"
import { abs } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { type Shape, showShape } from "../../vector/shape.ts"
import { allocate, type Vec } from "../../vector/vec.ts"
import { attempt, refuse } from "../error.ts"
import { fitsFloat32 } from "../floats.ts"
import type { Encoder, WriteOptions } from "../format.ts"
import { storeColumnMajor, unpadded } from "../numbers.ts"
import { writeForms } from "./forms.ts"

const [HEADER, START] = [348, 352]
const [MAX_AXES, MAX_LENGTH] = [7, 32767]
const [MILLIMETERS, SECONDS] = [2, 8]
/** By the bits of a voxel. */
const TYPES: Record<"real" | "complex", Record<number, number>> = {
  real: { 32: 16, 64: 64 },
  complex: { 64: 32, 128: 1792 },
}

interface Content {
  readonly parts: ReadonlyArray<Float64Array>
  readonly single: boolean
}

/** A magnitude or phase is for viewing, and has digits enough as float32. Other values are never rounded. */
const contentOf = (values: Vec, part: WriteOptions["part"] = "magnitude"): Content => {
  if (!["magnitude", "phase", "complex"].includes(part))
    check.reject("Io.write: part", '"magnitude", "phase" or "complex"', part)
  const { re, im } = values
  if (part === "phase") return { parts: [re.map((x, i) => Math.atan2(im?.[i] ?? 0, x))], single: true }
  if (im && part === "magnitude") {
    const parts = [abs(values).re]
    return { parts, single: fitsFloat32(parts) }
  }
  const parts = im?.some((y) => y !== 0) ? [re, im] : [re]
  return { parts, single: parts.every((each) => each.every((x) => Object.is(Math.fround(x), x))) }
}

const checkVoxelSize = (sizes: ReadonlyArray<number>): void => {
  if (!Array.isArray(sizes) || sizes.length < 1 || sizes.length > 3)
    check.reject("Io.write: voxelSizeMm", "one to three sizes", sizes)
  for (const size of sizes) check.positive("Io.write: voxelSizeMm", size)
}

const writeHeader = (view: DataView, shape: Shape, type: number, bits: number, options: WriteOptions): void => {
  const { voxelSizeMm: sizes, timeStepSeconds, affine, niftiForms } = options
  view.setInt32(0, HEADER, true)
  for (let k = 0; k <= MAX_AXES; k++) {
    view.setInt16(40 + 2 * k, k === 0 ? shape.length : (shape[k - 1] ?? 1), true)
    view.setFloat32(76 + 4 * k, sizes?.[k - 1] ?? 1, true)
  }
  view.setInt16(70, type, true)
  view.setInt16(72, bits, true)
  view.setFloat32(108, START, true)
  view.setFloat32(112, 1, true)
  const placed = affine ?? niftiForms?.qform ?? niftiForms?.sform
  view.setUint8(123, (sizes || placed ? MILLIMETERS : 0) + (timeStepSeconds ? SECONDS : 0))
  if (timeStepSeconds !== undefined)
    view.setFloat32(92, check.positive("Io.write: timeStepSeconds", timeStepSeconds), true)
  if (placed) writeForms(view, options)
  else new Uint8Array(view.buffer).set(new TextEncoder().encode("orientation unknown"), 148)
  new Uint8Array(view.buffer).set(new TextEncoder().encode("n+1"), 344)
}

/** For voxels of one or two `parts`. */
export const niftiHeader = (given: Shape, parts: number, single: boolean, options: WriteOptions): Uint8Array => {
  if (options.voxelSizeMm !== undefined) checkVoxelSize(options.voxelSizeMm)
  const shape = given.length === 0 ? [1] : unpadded(given, MAX_AXES)
  if (shape.length > MAX_AXES || shape.some((length) => length < 1 || length > MAX_LENGTH))
    refuse(`NIfTI takes up to ${MAX_AXES} axes of 1 to ${MAX_LENGTH} entries, not ${showShape(shape)}.`)
  const [header, bits] = [new Uint8Array(START), (single ? 32 : 64) * parts]
  writeHeader(new DataView(header.buffer), shape, TYPES[parts === 2 ? "complex" : "real"][bits], bits, options)
  return header
}

export const encode: Encoder = (name, values, options) =>
  attempt(() => {
    const { parts, single } = contentOf(values, options.part)
    const header = niftiHeader(values.shape, parts.length, single, options)
    const length = START + values.re.length * parts.length * (single ? 4 : 8)
    const { buffer } = allocate(Math.ceil(length / 8))
    storeColumnMajor(new (single ? Float32Array : Float64Array)(buffer as ArrayBuffer, START), values.shape, parts)
    const bytes = new Uint8Array(buffer, 0, length)
    bytes.set(header)
    // Noisy floats gain little from more effort. Without a time stamp, the same image gives the same file.
    return [{ name, bytes: /\.gz$/i.test(name) ? gzipSync(bytes, { level: 1, mtime: 0 }) : bytes }]
  })
