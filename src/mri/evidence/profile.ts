/**
 * How the data runs along one axis. Along k-space the energy gathers in an echo, and neighbors differ.
 * Along slices or coils the energy is spread, and neighbors are alike. The two measures are Fourier duals, and white noise raises both alike.
 */
import { axisView } from "../../vector/shape.ts"
import { quantile } from "../../vector/statistics.ts"
import { largestPart } from "../../vector/arithmetic.ts"
import { allocate, type Vec } from "../../vector/vec.ts"

/** Only the strongest lines along an axis count, since the others are mostly noise. */
const LINES = 64
/** The finest detail of the image's outline, in cycles per field of view. */
const LAGS = 16

export interface Profile {
  readonly length: number
  /** 0 if the energy lies at one index, and 1 if it is spread evenly. */
  readonly spread: number
  /** 0 if neighbors are multiples of each other, and 1 if they are unrelated. */
  readonly change: number
  readonly strongest: number
  readonly lines: ReadonlyArray<Line>
}

interface Line {
  readonly re: Float64Array
  readonly im: Float64Array
}

const addSquares = (
  energy: Float64Array,
  values: Float64Array,
  at: number,
  first: number,
  count: number,
  unit: number,
): void => {
  for (let i = 0; i < count; i++) energy[first + i] += unit * values[at + i] * (unit * values[at + i])
}

const sumOfSquares = (values: Float64Array, at: number, count: number, unit: number): number => {
  let sum = 0
  for (let i = at; i < at + count; i++) sum += unit * values[i] * (unit * values[i])
  return sum
}

const strongestLines = (v: Vec, axis: number, unit: number): ReadonlyArray<Line> => {
  const { outer, length, inner } = axisView(v.shape, axis)
  const energy = allocate(outer * inner)
  for (const plane of v.im ? [v.re, v.im] : [v.re]) {
    for (let block = 0; block < outer; block++) {
      if (inner === 1) energy[block] += sumOfSquares(plane, block * length, length, unit)
      else
        for (let i = 0; i < length; i++)
          addSquares(energy, plane, (block * length + i) * inner, block * inner, inner, unit)
    }
  }
  const least = energy.length > LINES ? quantile(energy, 1 - LINES / energy.length) : 0
  const lines: Array<Line> = []
  // Ties could otherwise take every line.
  for (let k = 0; k < energy.length && lines.length < 4 * LINES; k++) {
    if (energy[k] === 0 || energy[k] < least) continue
    const start = Math.floor(k / inner) * length * inner + (k % inner)
    const [re, im] = [new Float64Array(length), new Float64Array(length)]
    for (let i = 0; i < length; i++) {
      re[i] = unit * v.re[start + i * inner]
      im[i] = v.im ? unit * v.im[start + i * inner] : 0
    }
    lines.push({ re, im })
  }
  return lines
}

/** At each index, the sum over the lines of an entry's conjugate times the entry `lag` further on. */
const productsAt = (lines: ReadonlyArray<Line>, length: number, lag: number): Line => {
  const sum = { re: new Float64Array(length), im: new Float64Array(length) }
  for (const { re, im } of lines) {
    for (let i = 0, j = lag % length; i < length; i++, j = j + 1 === length ? 0 : j + 1) {
      sum.re[i] += re[i] * re[j] + im[i] * im[j]
      sum.im[i] += re[i] * im[j] - im[i] * re[j]
    }
  }
  return sum
}

const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0)

const momentOf = (energy: Float64Array): ReadonlyArray<number> =>
  [Math.cos, Math.sin].map((wave) => total(energy.map((value, i) => value * wave((2 * Math.PI * i) / energy.length))))

const profileOf = (lines: ReadonlyArray<Line>, length: number): Profile => {
  const [energy, neighbors] = [productsAt(lines, length, 0).re, productsAt(lines, length, 1)]
  return {
    length,
    spread: 1 - Math.hypot(...momentOf(energy)) / total(energy),
    change: 1 - total(neighbors.re.map((re, i) => Math.hypot(re, neighbors.im[i]))) / total(energy),
    strongest: energy.reduce((best, value, i) => (value > energy[best] ? i : best), 0),
    lines,
  }
}

/** The index about which the energy gathers, taking the axis as a circle. A spike is in few of the lines, and so does not move it. */
export const centroidOf = ({ lines, length, strongest }: Profile): number => {
  const usual = new Float64Array(length).map((_, i) =>
    quantile(
      lines.map(({ re, im }) => re[i] ** 2 + im[i] ** 2),
      0.85,
    ),
  )
  const [cosine, sine] = momentOf(usual)
  return cosine || sine
    ? (Math.round((Math.atan2(sine, cosine) * length) / (2 * Math.PI)) + length) % length
    : strongest
}

/** Any number of the values' size keeps their squares in range, so a few of them are enough to look at. */
const sizeOfValues = (v: Vec): number => {
  let size = 0
  for (let i = 0; i < v.re.length; i += 101) size = Math.max(size, Math.abs(v.re[i]))
  return size > 1e-100 && size < 1e100 ? size : largestPart(v)
}

/** For each of `axes` that is longer than 1. Empty for an array of zeros. */
export const profilesOf = (v: Vec, axes: ReadonlyArray<number>): ReadonlyMap<number, Profile> => {
  const unit = 1 / sizeOfValues(v)
  const long = Number.isFinite(unit) ? axes.filter((axis) => v.shape[axis] > 1) : []
  return new Map(long.map((axis) => [axis, profileOf(strongestLines(v, axis, unit), v.shape[axis])]))
}

/** Below this length, one strong coil or slice can pass for an echo, so more is asked of it. */
export const LONG = 16

export const hasEcho = ({ length, spread, change }: Profile): boolean =>
  length >= 4 && spread < Math.min(change, length >= LONG ? 0.85 : 0.35)

export const lacksEcho = ({ spread, change }: Profile): boolean => change < 0.6 * spread && spread > 0.25

/** From one index to another, the shorter way round, as a share of the length. */
export const distanceOn = ({ length }: Profile, a: number, b: number): number =>
  Math.min(Math.abs(a - b), length - Math.abs(a - b)) / length

export const isUncentered = (profile: Profile): boolean =>
  profile.length >= 8 &&
  hasEcho(profile) &&
  distanceOn(profile, profile.strongest, 0) <= 1 / 8 &&
  distanceOn(profile, centroidOf(profile), 0) <= 1 / 8

/** Whether the image along this k-space axis is bright at its edges and dark in its middle. */
export const isChopped = (profile: Profile): boolean => {
  const { lines, length } = profile
  const correlation = (lag: number): number => total(productsAt(lines, length, lag).re)
  if (length < 8 || !hasEcho(profile) || correlation(1) >= 0) return false
  // The image's outline against a mean of 1. Fejér's weights keep it positive.
  const [lags, whole] = [Math.min(LAGS, length >> 1), correlation(0)]
  let [middle, edges] = [1, 1]
  for (let lag = 1; lag < lags; lag++) {
    const term = (2 * (1 - lag / lags) * correlation(lag)) / whole
    middle += term
    edges += lag % 2 ? -term : term
  }
  return edges > Math.max(1, 3 * middle)
}
