/** The two places that a NIfTI header can give its voxels. */
import * as check from "../../vector/check.ts"
import { type Affine, isInvertible } from "../affine.ts"
import type { Facts, NiftiForms, WriteOptions } from "../format.ts"
import { affineOfQform, qformOf } from "./quaternion.ts"

const SCANNER = 1
/** Where the quaternion starts, by the header's length. The offset and the sform's rows follow it. */
const QUATERNION_AT = { 348: 256, 540: 352 }

interface Fields {
  readonly qform_code: number
  readonly sform_code: number
  readonly littleEndian: boolean
  readonly pixDims: ReadonlyArray<number>
}

/** As in nibabel, the sform comes first. */
export const readForms = (
  view: DataView,
  header: Fields,
  millimeters: number,
): Pick<Facts, "affine" | "niftiForms"> => {
  const { qform_code: qformCode, sform_code: sformCode, littleEndian, pixDims } = header
  const wide = view.getInt32(0, littleEndian) === 540
  const numbers = Array.from({ length: 18 }, (_, k) =>
    wide
      ? view.getFloat64(QUATERNION_AT[540] + 8 * k, littleEndian)
      : view.getFloat32(QUATERNION_AT[348] + 4 * k, littleEndian),
  )
  const usable = (code: number, affine: Affine): Affine | undefined =>
    code > 0 && isInvertible(affine) ? affine.map((row) => row.map((value) => value * millimeters + 0)) : undefined
  const sizes = pixDims.slice(1, 4).map((size) => Math.abs(size) || 1)
  const qform = usable(
    qformCode,
    affineOfQform({
      quaternion: numbers.slice(0, 3),
      offset: numbers.slice(3, 6),
      sizes,
      sign: pixDims[0] < 0 ? -1 : 1,
    }),
  )
  const sform = usable(
    sformCode,
    [6, 10, 14].map((at) => numbers.slice(at, at + 4)),
  )
  const niftiForms = {
    ...(qform && { qform: { code: qformCode, affine: qform } }),
    ...(sform && { sform: { code: sformCode, affine: sform } }),
  }
  return sform || qform ? { affine: sform ?? qform, niftiForms } : {}
}

const checkAffine = (affine: Affine): Affine =>
  Array.isArray(affine) &&
  affine.length >= 3 &&
  affine.every((row) => Array.isArray(row) && row.length === 4) &&
  isInvertible(affine.slice(0, 3))
    ? affine.slice(0, 3)
    : check.reject("Io.write: affine", "three rows of four numbers, with three independent axes", affine)

/** Sets the sizes of a voxel too, where there is a form. */
export const writeForms = (view: DataView, { affine, niftiForms }: WriteOptions): void => {
  const both = affine && { code: SCANNER, affine }
  const { qform, sform }: NiftiForms = niftiForms ?? { qform: both, sform: both }
  const first = qform ?? sform
  if (!first) return
  const { quaternion, offset, sizes, sign } = qformOf(checkAffine(first.affine))
  const put = (start: number, values: ReadonlyArray<number>): void =>
    values.forEach((value, k) => view.setFloat32(start + 4 * k, value, true))
  put(76, [sign, ...sizes])
  view.setInt16(252, qform?.code ?? 0, true)
  view.setInt16(254, sform?.code ?? 0, true)
  put(QUATERNION_AT[348], [...quaternion, ...offset, ...(sform ? checkAffine(sform.affine).flat() : [])])
}
