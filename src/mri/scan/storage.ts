/** Other ways to store k-space than centered and complex. */
import { multiply } from "../../vector/arithmetic.ts"
import { alongAxis, range, roll } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { checkAxes, checkAxis } from "../../vector/shape.ts"
import { checkReal, reshape, Vec } from "../../vector/vec.ts"

export interface StorageOptions {
  /** The axis of length 2 on which a real array has its real and imaginary parts. The image does not have it. */
  readonly partsAxis?: number
  /** The axes along which every other line is negated, which moves the image by half its width. */
  readonly chopped?: ReadonlyArray<number>
  /** The axes that start with the center of k-space, as a plain FFT gives them. */
  readonly uncentered?: ReadonlyArray<number>
}

export const STORAGE_KEYS = ["partsAxis", "chopped", "uncentered"]

/** The axis stays, with the length 1, so that the others keep their numbers. */
export const joinParts = (v: Vec, partsAxis: number | undefined): Vec => {
  if (partsAxis === undefined) return v
  const axis = checkAxis("The axis of the parts", v.shape, partsAxis)
  if (v.shape[axis] !== 2) check.reject("The length of the axis of the parts", "2", v.shape[axis])
  const [re, im] = [0, 1].map((part) => range(checkReal("K-space with an axis of parts", v), axis, part, part + 1))
  return new Vec(re.shape, re.re, im.re)
}

/** Brings index 0 to the middle. */
export const centered = (v: Vec, axes: ReadonlyArray<number>): Vec =>
  axes.length
    ? roll(
        v,
        v.shape.map((n, axis) => (axes.includes(axis) ? n >> 1 : 0)),
      )
    : v

/** The output of a plain FFT needs a shift by whole pixels, which for an odd length is not quite a change of signs. */
const unchopping = (length: number, axis: number, rank: number, wasUncentered: boolean): Vec => {
  const { shape, re: indices } = alongAxis(
    new Float64Array(length).map((_, k) => k),
    axis,
    rank,
  )
  if (!wasUncentered)
    return new Vec(
      shape,
      indices.map((k) => 1 - 2 * (k % 2)),
    )
  const angles = indices.map((k) => (2 * Math.PI * (((k - (length >> 1)) * (length >> 1)) % length)) / length)
  return new Vec(shape, angles.map(Math.cos), angles.map(Math.sin))
}

/** Centered, complex k-space. `rank` axes are needed, and those that are missing at the end have the length 1. */
export const asCentered = (
  stored: Vec,
  { partsAxis, chopped = [], uncentered = [] }: StorageOptions,
  rank = stored.shape.length,
): Vec => {
  if (partsAxis === undefined && !chopped.length && !uncentered.length) return stored
  const whole =
    stored.shape.length < rank
      ? reshape(
          stored,
          Array.from({ length: rank }, (_, axis) => stored.shape[axis] ?? 1),
        )
      : stored
  const v = joinParts(whole, partsAxis)
  const rolled = checkAxes("The uncentered axes", v.shape, uncentered)
  return checkAxes("The chopped axes", v.shape, chopped).reduce(
    (result, axis) => multiply(result, unchopping(v.shape[axis], axis, rank, rolled.includes(axis))),
    centered(v, rolled),
  )
}
