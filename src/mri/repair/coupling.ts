/** Weighted least squares for the filters that take the detectors' samples to the coils', from sums over lines. */
import { allocate } from "../../vector/vec.ts"

/** Channels by lines by the samples of a readout. */
export interface Channels {
  readonly count: number
  readonly re: Float64Array
  readonly im: Float64Array
}

export interface Recording {
  readonly lines: number
  readonly samples: number
  readonly coils: Channels
  readonly detectors: Channels
}

/** The upper triangle of Σ weight·conj(vᵢ)·vⱼ, where v has the detectors at each lag and then the coils. */
export interface Sums {
  readonly re: Float64Array
  readonly im: Float64Array
  readonly count: number
}

/** Lags in the order 0, −1, 1, −2, 2, …, so that each shorter filter comes first in a longer one. */
const lagAt = (tap: number): number => (tap % 2 ? -(tap + 1) / 2 : tap / 2)

const sizeOf = ({ coils, detectors }: Recording, taps: number): number => taps * detectors.count + coils.count

/** Samples whose filter would reach past an end are left out. */
export const sumsOver = (
  recording: Recording,
  weights: Float64Array,
  taps: number,
  lines: ReadonlyArray<number>,
): Sums => {
  const [{ samples, coils, detectors }, size] = [recording, sizeOf(recording, taps)]
  const [reach, plane] = [taps >> 1, recording.lines * samples]
  const length = samples - 2 * reach
  const [re, im, u, v] = [size * size, size * size, size * length, size * length].map(allocate)
  let count = 0
  for (const line of lines) {
    const first = line * samples + reach
    for (let t = 0; t < length; t++) if (weights[first + t] > 0) count++
    for (let i = 0; i < size; i++) {
      const tap = Math.floor(i / detectors.count)
      const from = tap < taps ? detectors : coils
      const start =
        first + (tap < taps ? (i % detectors.count) * plane + lagAt(tap) : (i - taps * detectors.count) * plane)
      for (let t = 0; t < length; t++) {
        const root = Math.sqrt(weights[first + t])
        u[i * length + t] = root * from.re[start + t]
        v[i * length + t] = root * from.im[start + t]
      }
    }
    for (let i = 0; i < size; i++) {
      for (let j = i; j < size; j++) {
        let [real, imaginary] = [0, 0]
        for (let a = i * length, b = j * length, end = a + length; a < end; a++, b++) {
          real += u[a] * u[b] + v[a] * v[b]
          imaginary += u[a] * v[b] - v[a] * u[b]
        }
        re[i * size + j] += real
        im[i * size + j] += imaginary
      }
    }
  }
  return { re, im, count }
}

export const combined = (a: Sums, b: Sums, sign = 1): Sums => {
  const [re, im] = [allocate(a.re.length), allocate(a.re.length)]
  for (let k = 0; k < re.length; k++) {
    re[k] = a.re[k] + sign * b.re[k]
    im[k] = a.im[k] + sign * b.im[k]
  }
  return { re, im, count: a.count + sign * b.count }
}

/** A detector that the others explain to this share is a copy, or dead. */
const DEPENDENT = 1e-10

export interface Elimination {
  /** The coils' weighted squares that are left after each count of regressors, from 0 on. */
  readonly residuals: Float64Array
  /** For each coil, the coefficients of the first `used` regressors. */
  filters(used: number): Array<{ readonly re: Float64Array; readonly im: Float64Array }>
}

/** Gaussian elimination of the regressors, which leaves the Schur complement. It uses the sums up. */
export const eliminate = ({ re, im }: Sums, coils: number): Elimination => {
  const size = Math.round(Math.sqrt(re.length))
  const [count, residuals] = [size - coils, allocate(size - coils + 1)]
  const floors = allocate(count).map((_, k) => DEPENDENT * re[k * (size + 1)])
  for (let k = 0; ; k++) {
    for (let i = count; i < size; i++) residuals[k] += re[i * (size + 1)]
    if (k === count) break
    const pivot = re[k * (size + 1)]
    for (let i = k + 1; pivot > floors[k] && i < size; i++) {
      const a = re[k * size + i] / pivot
      const b = -im[k * size + i] / pivot
      for (let from = k * size + i, to = i * (size + 1), end = (k + 1) * size; from < end; from++, to++) {
        re[to] -= a * re[from] - b * im[from]
        im[to] -= a * im[from] + b * re[from]
      }
    }
  }
  const filterOf = (used: number, column: number): ReturnType<Elimination["filters"]>[number] => {
    const filter = { re: allocate(used), im: allocate(used) }
    for (let k = used - 1; k >= 0; k--) {
      let [a, b] = [re[k * size + column], im[k * size + column]]
      for (let j = k + 1; j < used; j++) {
        a -= re[k * size + j] * filter.re[j] - im[k * size + j] * filter.im[j]
        b -= re[k * size + j] * filter.im[j] + im[k * size + j] * filter.re[j]
      }
      const pivot = re[k * (size + 1)]
      if (pivot > floors[k]) [filter.re[k], filter.im[k]] = [a / pivot, b / pivot]
    }
    return filter
  }
  return { residuals, filters: (used) => Array.from({ length: coils }, (_, coil) => filterOf(used, count + coil)) }
}

/**
 * Takes what the filters predict off some lines of `out`, wherever a sample was measured. Toward the ends of a readout
 * it uses ever shorter filters, since the terms of a long one cancel only where all are there.
 */
export const subtractPrediction = (
  { lines, samples, detectors }: Recording,
  { filters }: Elimination,
  taps: number,
  [first, last]: readonly [number, number],
  measured: Float64Array,
  out: Channels,
): void => {
  for (let reach = 0; 2 * reach < taps; reach++) {
    const ends = [reach, samples - 1 - reach]
    const spans = 2 * reach + 1 === taps ? [[ends[0], ends[1] + 1]] : ends.map((t) => [t, t + 1])
    filters((2 * reach + 1) * detectors.count).forEach((filter, coil) =>
      filter.re.forEach((a, k) => {
        const [b, to] = [filter.im[k], coil * lines * samples]
        const from = (k % detectors.count) * lines * samples + lagAt(Math.floor(k / detectors.count))
        for (let line = first; line < last; line++) {
          for (const [start, end] of spans) {
            for (let at = line * samples + start; at < line * samples + end; at++) {
              if (!measured[at]) continue
              out.re[to + at] -= a * detectors.re[from + at] - b * detectors.im[from + at]
              out.im[to + at] -= a * detectors.im[from + at] + b * detectors.re[from + at]
            }
          }
        }
      }),
    )
  }
}
