/** The fully sampled box of k-space from which coil maps are estimated. */
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import { roll } from "../../vector/axes.ts"
import { InputError } from "../../vector/errors.ts"
import { allAxes, offsetsOf, type Shape, showShape, sizeOf, stridesOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { echoOffset } from "../scan/echo.ts"

const MAX_LENGTH = 24
const LEAST_LENGTH = 6

export interface CalibrationRegion {
  /** [coils, …], with the box at its center. A shift changes only a phase that all coils share. */
  readonly kspace: Vec
  readonly lengths: Shape
  /** The offset of the box in one coil's k-space. */
  readonly corner: number
}

/** The largest measured box around the center, grown along each axis in turn. */
const aroundCenter = (kspace: Vec): CalibrationRegion => {
  const { re, im } = kspace
  const shape = kspace.shape.slice(1)
  const [strides, size] = [stridesOf(shape), sizeOf(shape)]
  const cornerOf = (lengths: Shape): number =>
    lengths.reduce((at, n, axis) => at + strides[axis] * ((shape[axis] >> 1) - (n >> 1)), 0)
  let lengths: Shape = shape.map(() => 1)
  // Some scanners null the central sample, to remove an offset.
  const center = cornerOf(lengths)
  const measured = (at: number): boolean => {
    for (let own = at; own < re.length; own += size) if (re[own] || im?.[own]) return true
    return at === center
  }
  for (let round = 1; round < MAX_LENGTH; round++) {
    for (const axis of allAxes(shape)) {
      const larger = lengths.with(axis, lengths[axis] + 1)
      const corner = cornerOf(larger)
      if (larger[axis] <= shape[axis] && offsetsOf(larger, strides).every((offset) => measured(corner + offset)))
        lengths = larger
    }
  }
  return { kspace, lengths, corner: cornerOf(lengths) }
}

export const wide = ({ kspace, lengths }: CalibrationRegion): boolean =>
  lengths.every((n, axis) => n >= Math.min(LEAST_LENGTH, kspace.shape[axis + 1]))

/** Around the echo if there is room, and around the center otherwise. */
export const largestRegion = (kspace: Vec): CalibrationRegion => {
  const shape = kspace.shape.slice(1)
  const shifts = shape.map((n, axis) => (n - echoOffset(kspace, axis)) % n)
  const atEcho = shifts.some(Boolean) ? aroundCenter(roll(kspace, [0, ...shifts])) : undefined
  return atEcho && wide(atEcho) ? atEcho : aroundCenter(kspace)
}

export const calibrationRegion = (kspace: Vec): CalibrationRegion => {
  const region = largestRegion(kspace)
  if (wide(region)) return region
  throw new InputError({
    message: `Coil maps need a fully sampled center of k-space, at least ${LEAST_LENGTH} wide, but it is only ${showShape(region.lengths)}. Give the maps, or leave the coil axis out of the k-space axes for an image from each coil.`,
    argument: "The fully sampled center of k-space",
    expected: `at least ${LEAST_LENGTH} wide`,
    found: region.lengths,
  })
}

/** The share of k-space's power that lies in the box. */
export const shareWithin = ({ kspace, lengths, corner }: CalibrationRegion): number => {
  const power = powerOverCoils(kspace)
  const inside = offsetsOf(lengths, stridesOf(kspace.shape.slice(1))).reduce(
    (sum, offset) => sum + power[corner + offset],
    0,
  )
  return inside / power.reduce((a, b) => a + b)
}
