/** Reads single-file NIfTI-1 and NIfTI-2, as nibabel does: in the stored axis order, and scaled. */
import { NIFTI1, NIFTI2 } from "nifti-reader-js"
import { showShape } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Description, Precision } from "../format.ts"
import { gunzip, isGzip } from "../gzip.ts"
import { arrange, type Layout, readNumbers, viewOf, widthOf } from "../numbers.ts"
import { checkFits, checkLength, checkLimit, countOf } from "../sizes.ts"
import { readForms } from "./forms.ts"

type Header = NIFTI1 | NIFTI2

type Stored = Header & { readonly start: number; readonly view: DataView }

const [HEADER_1, HEADER_2] = [348, 540]
const EXTENSION_FLAG = 4
/** Some writers pad the file, which is no reason to skip its checksum. */
const PADDING = 65536

// prettier-ignore
const types: Partial<Record<number, readonly [Precision, complex?: true]>> = {
  2: ["uint8"], 4: ["int16"], 8: ["int32"], 16: ["float32"], 64: ["float64"], 256: ["int8"], 512: ["uint16"],
  768: ["uint32"], 1024: ["int64"], 1280: ["uint64"], 1536: ["float128"],
  32: ["float32", true], 1792: ["float64", true], 2048: ["float128", true],
}

const millimetersPerUnit: Partial<Record<number, number>> = { 1: 1000, 2: 1, 3: 0.001 }

/** Without a unit, a step of other than 1 is taken for seconds. */
const secondsPerUnit: Partial<Record<number, number>> = { 0: 1, 8: 1, 16: 1e-3, 24: 1e-6 }

const readHeader = (bytes: Uint8Array): Stored => {
  checkLength("The header", HEADER_1, bytes.length)
  const length =
    [true, false].map((order) => viewOf(bytes).getInt32(0, order)).find((n) => n === HEADER_1 || n === HEADER_2) ??
    refuse("This is not a NIfTI file: it does not start with the length of a header.")
  checkLength("The header", length, bytes.length)
  // With the flag left at zero, the library skips the extensions, whose lengths it would trust.
  const copy = new Uint8Array(length + EXTENSION_FLAG)
  copy.set(bytes.subarray(0, length))
  const header = length === HEADER_1 ? new NIFTI1() : new NIFTI2()
  header.readHeader(copy.buffer)
  if (!/^n\+[12]/.test(header.magic))
    refuse("This is not a single-file NIfTI image. Save an Analyze or .hdr/.img pair as .nii.")
  const start = header.vox_offset || copy.length
  if (!Number.isSafeInteger(start) || start < length) refuse(`The header is damaged: the data starts at ${start}.`)
  return Object.assign(header, { start, view: viewOf(copy) })
}

const describe = ({
  dims,
  datatypeCode,
  pixDims,
  xyzt_units: units,
  description,
  view,
  ...codes
}: Stored): Description => {
  const shape = dims.slice(1, 1 + dims[0])
  if (dims[0] < 1 || dims[0] > 7 || !shape.every((n) => Number.isSafeInteger(n) && n >= 1))
    refuse(`The header is damaged: its dimensions are ${showShape(dims)}.`)
  const [precision, complex = false] =
    types[datatypeCode] ?? refuse(`The data type ${datatypeCode} is not a real or complex number.`)
  // Seven digits are all that a float32 holds: 1.2, not 1.2000000476837158.
  const pixdim = pixDims.slice(1, 1 + shape.length).map((size) => Number(size.toPrecision(7)))
  // nibabel leaves the unit out, but a place in the world is in millimeters for every program.
  const unit = millimetersPerUnit[units & 7] ?? (codes.qform_code > 0 || codes.sform_code > 0 ? 1 : 0)
  const voxelSizeMm = pixdim.slice(0, 3).map((size) => Number((Math.abs(size) * unit).toPrecision(7)))
  const timeStepSeconds = units & 56 || pixdim[3] !== 1 ? pixdim[3] * (secondsPerUnit[units & 56] ?? 0) : 0
  return {
    name: "",
    shape,
    complex,
    precision,
    ...(voxelSizeMm.every((size) => size > 0 && size < Infinity) && { voxelSizeMm }),
    ...readForms(view, { ...codes, pixDims }, unit),
    ...(timeStepSeconds > 0 && timeStepSeconds < Infinity && { timeStepSeconds }),
    header: { pixdim, xyzt_units: units, ...(description && { descrip: printable(description) }) },
  }
}

/** A slope of 0 or NaN means that the values are stored as they are. */
const rescale = (values: Float64Array, slope: number, intercept: number): Float64Array => {
  if (slope === 0 || !Number.isFinite(slope) || (slope === 1 && intercept === 0)) return values
  if (!Number.isFinite(intercept)) refuse(`The header is damaged: its scl_inter is ${intercept}.`)
  for (let i = 0; i < values.length; i++) values[i] = values[i] * slope + intercept
  return values
}

export const decode: Decoder = ({ bytes }, limits) =>
  attempt(() => {
    const packed = isGzip(bytes)
    const header = readHeader(packed ? gunzip(bytes, HEADER_2) : bytes)
    const description = describe(header)
    const { shape, complex, precision } = description
    const layout: Layout = { shape, columnMajor: true, step: complex ? 2 : 1 }
    const end = header.start + countOf(shape) * layout.step * widthOf(precision)
    if (!packed) checkLength("The file", end, bytes.length)
    const load = (): Vec => {
      checkFits(description, limits)
      if (packed) checkLimit("The decompressed file", end, limits)
      const whole = packed ? gunzip(bytes, end + PADDING) : bytes
      checkLength("The decompressed file", end, whole.length)
      const stored = readNumbers(whole.subarray(header.start, end), precision, header.littleEndian)
      const re = rescale(arrange(stored, layout), header.scl_slope, header.scl_inter)
      return new Vec(shape, re, complex ? rescale(arrange(stored, layout, 1), header.scl_slope, 0) : undefined)
    }
    return [{ ...description, load: () => attempt(load) }]
  })
