/** The level of a scan's noise, its color along the readout, and its covariance between coils. */
import type * as Effect from "effect/Effect"
import * as Op from "../../operator/index.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import { perform } from "../../solver/problem/perform.ts"
import { alongAxis, concatenate, range } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { axisView, sizeOf, stridesOf } from "../../vector/shape.ts"
import { mean, median, quantile } from "../../vector/statistics.ts"
import { Vec } from "../../vector/vec.ts"
import { addOuter } from "../coils/hermitian.ts"
import { fineDetail, LEAST_LENGTH, noiseSpectra, outerSamples, type Samples } from "./noise-samples.ts"
import { coilAxisOf, fullAxes, type Scan, SCAN_KEYS, scanOf, type ScanOptions } from "../scan/scan.ts"

/** The noise has the covariance deviation²·C, where C is the product of the parts that are present. */
export interface Noise {
  /** The root mean square of one complex sample. */
  readonly deviation: number
  /** The variance at each position of the image along the readout, with a mean of 1. Absent for white noise. */
  readonly color?: { readonly axis: number; readonly variances: Vec } | undefined
  /** [coils, coils], with a mean diagonal of 1. Absent for one coil, or where signal would pass for noise. */
  readonly coilCovariance?: Vec | undefined
}

/** Noise is colored if its variance differs by this factor between its loud and its quiet tenth. */
const COLOR_RATIO = 2.2
/** Noise is as strong in coarser detail as in the finest. Signal is stronger, by more than this factor in variance. */
const SIGNAL_RATIO = 1.2
/** The samples behind each estimate of a variance, which is then good to about a tenth. */
const POOL = 300
const MAX_POOL = 2 ** 15
/** The independent samples in a patch of the image. */
const PATCH = 16
/** In noise, the quietest patches have about 0.6 of the median power. Far below that, the median is signal. */
const QUIET = { share: 0.03, ofNoise: 0.6, ofSignal: 0.2 }
/** A slice with less than this share of the median variance does not count. */
const QUIET_SLICE = 0.4

const powerAt = ({ re, im }: Vec, at: number): number => re[at] * re[at] + (im ? im[at] * im[at] : 0)

/** The variance of complex Gaussian noise from the median of its power, which sparse signal hardly moves. */
const robustVariance = (samples: Vec, count: number, placeOf: (k: number) => number): number => {
  const powers = new Float64Array(Math.min(count, MAX_POOL))
  for (let k = 0; k < powers.length; k++) {
    // A stride that is irrational in effect cannot lock onto the array's own periods.
    const turns = k * 0.6180339887498949
    powers[k] = powerAt(samples, placeOf(powers.length === count ? k : Math.floor((turns - Math.floor(turns)) * count)))
  }
  return count && median(powers) / Math.LN2
}

const levelOf = (samples: Vec): number => robustVariance(samples, samples.re.length, (at) => at)

/** The variance at each index of an axis, pooled with as many neighbors as it takes. */
const profileOf = ({ values: samples, independent }: Samples, axis: number): Float64Array => {
  const { outer, length, inner } = axisView(samples.shape, axis)
  const lines = outer * inner
  const reach = Math.min(length >> 3, Math.round(POOL / (lines * independent) / 2))
  return new Float64Array(length).map((_, i) => {
    const [first, last] = [Math.max(0, i - reach), Math.min(length - 1, i + reach)]
    return robustVariance(
      samples,
      (last - first + 1) * lines,
      (k) => (Math.floor((k % lines) / inner) * length + first + Math.floor(k / lines)) * inner + (k % inner),
    )
  })
}

/** The mean power in patches of the image, over all coils, each divided by the profile if one is given. */
const patchPowers = (
  scan: Scan,
  { values, independent }: Samples,
  along?: { axis: number; profile: Float64Array },
): Float64Array => {
  const axes = scan.axes.filter((axis) => scan.shape[axis] >= LEAST_LENGTH)
  const edge = Math.ceil((PATCH / independent) ** (1 / axes.length))
  const counts = scan.shape.map((n, axis) => (axes.includes(axis) ? Math.max(1, Math.floor(n / edge)) : n))
  const [sums, sizes] = [0, 1].map(() => new Float64Array(sizeOf(counts)))
  const strides = stridesOf(counts)
  const patchesAlong = scan.shape.map((n, axis) =>
    new Int32Array(n).map((_, i) => strides[axis] * Math.floor((i * counts[axis]) / n)),
  )
  const index = new Int32Array(scan.shape.length)
  for (let at = 0; at < values.re.length; at++) {
    let patch = 0
    for (let axis = 0; axis < index.length; axis++) patch += patchesAlong[axis][index[axis]]
    sums[patch] += powerAt(values, at) / (along ? along.profile[index[along.axis]] || 1 : 1)
    sizes[patch]++
    for (let axis = index.length - 1; axis >= 0 && ++index[axis] === patchesAlong[axis].length; axis--) index[axis] = 0
  }
  return sums.map((sum, patch) => sum / sizes[patch])
}

const contrast = (profile: Float64Array): number => quantile(profile, 0.9) / quantile(profile, 0.1)

const colorOf = (axis: number, profile: Float64Array): Noise["color"] => {
  const level = mean(profile)
  // A band that the filter has emptied must not be trusted without bound.
  return contrast(profile) > COLOR_RATIO
    ? {
        axis,
        variances: new Vec(
          [profile.length],
          profile.map((value) => Math.max(0.01, value / level)),
        ),
      }
    : undefined
}

/** The covariance between coils, without the samples that are too strong to be noise. */
const covarianceOf = (samples: Vec): Vec | undefined => {
  const [coils] = samples.shape
  const count = samples.re.length / coils
  if (coils === 1 || count < 10 * coils) return undefined
  const vectors = Array.from({ length: Math.min(count, MAX_POOL) }, (_, k) =>
    Math.floor((k * count) / Math.min(count, MAX_POOL)),
  ).map((at) =>
    new Float64Array(2 * coils).map((_, k) => (k % 2 ? samples.im : samples.re)?.[(k >> 1) * count + at] ?? 0),
  )
  const powers = vectors.map((v) => v.reduce((sum, value) => sum + value * value, 0))
  const [limit, sum] = [8 * median(powers), new Float64Array(2 * coils * coils)]
  vectors.forEach((v, k) => powers[k] <= limit && addOuter(sum, v))
  const level = mean(new Float64Array(coils).map((_, coil) => sum[2 * coil * (coils + 1)]))
  // A little of the identity keeps it invertible when a coil is dead or doubled.
  const part = (offset: number): Float64Array =>
    new Float64Array(coils * coils).map(
      (_, k) => (0.99 * sum[2 * k + offset]) / level + (!offset && k % (coils + 1) === 0 ? 0.01 : 0),
    )
  return level > 0 ? new Vec([coils, coils], part(0), part(1)) : undefined
}

function* fromNoiseScan(scan: Scan, noiseScan: Vec): Work<Noise> {
  const axis = fullAxes(scan).find((full) => full === scan.readoutAxis)
  const spectra = axis === undefined ? undefined : yield* noiseSpectra(noiseScan, scan.shape[axis])
  const enough = spectra && spectra.re.length / 4 >= POOL
  const deviation = Math.sqrt(mean(noiseScan.re.map((_, at) => powerAt(noiseScan, at))))
  return {
    deviation,
    color: enough ? colorOf(axis!, profileOf({ values: spectra, independent: 1 }, 2)) : undefined,
    coilCovariance: covarianceOf(noiseScan),
  }
}

/** The scan without its empty or much quieter slices, if it has any. */
const withoutQuietSlices = (scan: Scan, { values }: Samples): Scan | undefined => {
  for (const [axis, length] of scan.shape.entries()) {
    if (length === 1 || scan.axes.includes(axis)) continue
    const levels = Array.from({ length }, (_, k) => levelOf(range(values, axis + 1, k, k + 1)))
    const least = QUIET_SLICE * median(levels.filter(Boolean))
    const kept = levels.flatMap((level, k) => (level < least ? [] : [k]))
    if (kept.length === length) continue
    const cut = (v: Vec, at = axis): Vec =>
      v.shape[at] === 1
        ? v
        : concatenate(
            kept.map((k) => range(v, at, k, k + 1)),
            at,
          )
    const { data, mask, averages, shape } = scan
    return {
      ...scan,
      data: cut(data, axis + 1),
      shape: shape.with(axis, kept.length),
      mask: cut(mask),
      averages: averages && cut(averages),
    }
  }
}

export function* noiseOf(scan: Scan): Work<Noise> {
  if (scan.noiseScan?.re.some(Boolean)) return yield* fromNoiseScan(scan, scan.noiseScan)
  if (scan.trajectory) return { deviation: Math.sqrt(Math.min(...outerSamples(scan).map(levelOf))) }
  if (scan.axes.every((axis) => scan.shape[axis] < LEAST_LENGTH)) return { deviation: 0 }
  const fine = yield* fineDetail(scan, 3)
  const typical = withoutQuietSlices(scan, fine)
  if (typical) return yield* noiseOf(typical)
  const coarse = levelOf((yield* fineDetail(scan, 1)).values)
  const candidates = fullAxes(scan).filter(
    (axis) => scan.shape[axis] >= LEAST_LENGTH && axis === (scan.readoutAxis ?? axis),
  )
  const profiles = yield* each(candidates, function* (axis) {
    yield
    return { axis, profile: profileOf(fine, axis + 1) }
  })
  const level = levelOf(fine.values)
  const strongest = profiles.sort((a, b) => contrast(b.profile) - contrast(a.profile)).at(0)
  // Under a rough phase the signal is as white as noise, but unlike noise it leaves the dark parts of the image quiet.
  const patches = patchPowers(scan, fine, strongest)
  const uneven = quantile(patches, QUIET.share) < QUIET.ofSignal * median(patches)
  if (uneven || !(coarse < SIGNAL_RATIO * level)) {
    const quiet = uneven ? quantile(patchPowers(scan, fine), QUIET.share) / QUIET.ofNoise : level
    // Signal reaches the finest detail, so only the quieter part of the image shows the noise.
    return {
      deviation: Math.sqrt(Math.min(level, quiet, ...profiles.map(({ profile }) => 1.1 * quantile(profile, 0.25)))),
    }
  }
  const enough = (fine.values.re.length * fine.independent) / 2 >= POOL
  const color = strongest && enough ? colorOf(strongest.axis, strongest.profile) : undefined
  return {
    deviation: Math.sqrt(color ? mean(strongest!.profile) : level),
    color,
    coilCovariance: covarianceOf(fine.values),
  }
}

/** With the axis of the color counted as in k-space as it was given. */
export const asGiven = (noise: Noise, kspace: Vec, options: ScanOptions): Noise => {
  const { color } = noise
  return {
    ...noise,
    color: color && { ...color, axis: color.axis + Number(color.axis >= (coilAxisOf(kspace, options) ?? Infinity)) },
  }
}

/** C for k-space as it was given. */
const covarianceOperator = (
  { shape }: Vec,
  coilAxis: number | undefined,
  { color, coilCovariance }: Noise,
): Op.Operator => {
  const F = color && Op.fourier(shape, { axes: [color.axis] })
  const along =
    color && F
      ? Op.compose(F, Op.diag(alongAxis(color.variances.re, color.axis, shape.length), shape), Op.adjoint(F))
      : Op.identity(shape)
  return coilCovariance
    ? Op.compose(
        along,
        Op.kron(...shape.map((n, axis) => (axis === coilAxis ? Op.dense(coilCovariance) : Op.identity([n])))),
      )
    : along
}

/** The noise of a scan, from its noise scan if there is one, and from its own finest detail otherwise. `C` fits a problem whose b is `kspace`. */
export const estimateNoise = (
  kspace: Vec,
  options: ScanOptions = {},
): Effect.Effect<Noise & { readonly C: Op.Operator }, SolverError> =>
  perform(function* () {
    const found = yield* noiseOf(scanOf(kspace, check.knownKeys("Mri.estimateNoise", options, SCAN_KEYS)))
    const noise = asGiven(found, kspace, options)
    return { ...noise, C: covarianceOperator(kspace, coilAxisOf(kspace, options), noise) }
  })
