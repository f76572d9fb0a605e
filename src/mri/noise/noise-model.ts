/** The level of a scan's noise, its color along the readout, and how it differs between coils and slices. */
import { each, type Work } from "../../runtime/machine/work.ts"
import { multiply, reciprocal } from "../../vector/arithmetic.ts"
import { concatenate, range } from "../../vector/axes.ts"
import { axisView, countTo } from "../../vector/shape.ts"
import { mean, median, quantile } from "../../vector/statistics.ts"
import { reshape, Vec } from "../../vector/vec.ts"
import { powersOf } from "../scan/cells.ts"
import type { CorrectionName } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"
import { covarianceOf, withDeviations } from "./coil-covariance.ts"
import { levelOf, patchPowers, POOL, profileOf, quietLevel } from "./level.ts"
import { darkDetail, fineDetail, LEAST_LENGTH, noiseSpectra, outerSamples, type Samples } from "./noise-samples.ts"
import { readoutsOf } from "./readouts.ts"
import { relativeDeviations, UNEVEN, unevenLevels } from "./uneven.ts"

/** The noise has the covariance deviation²·C, where C is the product of the parts that are present. */
export interface Noise {
  /** The root mean square of one complex sample. */
  readonly deviation: number
  /** The variance at each position of the image along the readout, with a mean of 1. Absent for white noise. */
  readonly color?: { readonly axis: number; readonly variances: Vec } | undefined
  /** [coils, coils], with a mean diagonal of 1. Absent for one coil, or where signal would pass for noise. */
  readonly coilCovariance?: Vec | undefined
  /** The deviation of each slice over the median one, where they differ. It broadcasts to k-space. */
  readonly sliceLevels?: Vec | undefined
  /** Set where the data cannot tell noise from texture, so that `deviation` may be too high. */
  readonly unclear?: true | undefined
}

/** Noise is colored if its variance differs by this factor between its loud and its quiet tenth. */
const COLOR_RATIO = 2.2
/** Noise is as strong in coarser detail as in the finest. Signal is stronger, by more than this factor in variance. */
const SIGNAL_RATIO = 1.2
/** If the quietest patches have less than this share of the median power, the median is signal. */
const DARK = 0.5
/** A color explains the finest detail if even the quietest patches have this share of the power that it gives them. */
const EXPLAINED = 0.85
/** Two filters see the same white noise if their variances are within this factor. */
const AGREEMENT = 2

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

function* fromNoiseScan(scan: Scan, noiseScan: Vec): Work<Noise> {
  const axis = readoutsOf(scan).find((each) => each === scan.readoutAxis)
  const spectra = axis === undefined ? undefined : yield* noiseSpectra(noiseScan, scan.shape[axis])
  const enough = spectra && spectra.re.length / 4 >= POOL
  const deviation = Math.sqrt(mean(powersOf(noiseScan)))
  return {
    deviation,
    color: enough ? colorOf(axis!, profileOf({ values: spectra, independent: 1 }, 2)) : undefined,
    coilCovariance: covarianceOf(noiseScan),
  }
}

const holdsData = ({ shape, re, im }: Vec, axis: number, index: number): boolean => {
  const { length, inner } = axisView(shape, axis)
  for (let first = index * inner; first < re.length; first += length * inner)
    for (let at = first; at < first + inner; at++) if (re[at] || im?.[at]) return true
  return false
}

/** The scan without its coils and slices that are zero throughout, where there are others. */
const withoutEmpty = (scan: Scan): Scan =>
  scan.data.shape.reduce((kept, length, at) => {
    if (length === 1 || scan.axes.includes(at - 1)) return kept
    const live = countTo(length).filter((k) => holdsData(kept.data, at, k))
    if (live.length === length || live.length === 0) return kept
    const cut = (v: Vec, axis: number): Vec =>
      axis < 0 || v.shape[axis] === 1
        ? v
        : concatenate(
            live.map((k) => range(v, axis, k, k + 1)),
            axis,
          )
    const data = cut(kept.data, at)
    return {
      ...kept,
      data,
      shape: data.shape.slice(1),
      mask: cut(kept.mask, at - 1),
      averages: kept.averages && cut(kept.averages, at - 1),
    }
  }, scan)

/** For a scan whose coils and slices are about equally noisy. */
function* evenNoise(scan: Scan, fine: Samples): Work<Noise> {
  const coarse = yield* fineDetail(scan, 1)
  const candidates = readoutsOf(scan).filter((axis) => scan.shape[axis] >= LEAST_LENGTH)
  const profiles = yield* each(candidates, function* (axis) {
    yield
    return { axis, profile: profileOf(fine, axis + 1) }
  })
  const level = levelOf(fine.values)
  const strongest = profiles.sort((a, b) => contrast(b.profile) - contrast(a.profile)).at(0)
  const enough = (fine.values.re.length * fine.independent) / 2 >= POOL
  const color = strongest && enough ? colorOf(strongest.axis, strongest.profile) : undefined
  // Under a rough phase the signal is as white as noise, but unlike noise it leaves the dark parts of the image quiet.
  const dark = yield* darkDetail(scan)
  const inDark = quietLevel(patchPowers(scan, dark))
  const ofColor = (samples: Samples): number => quietLevel(patchPowers(scan, samples, strongest))
  // Interference comes and goes, so the central lines may be quieter than the outer ones, which the color is taken from.
  const uneven = color ? ofColor(dark) < DARK && ofColor(fine) < EXPLAINED : inDark / level < DARK
  if (uneven || !(levelOf(coarse.values) < SIGNAL_RATIO * level)) {
    // Signal reaches the finest detail, so only the quietest parts of the image show the noise.
    const [inFine, inCoarse] = [fine, coarse].map((each) => quietLevel(patchPowers(scan, each)))
    const least = Math.min(level, inFine, inDark)
    return { deviation: Math.sqrt(least), ...(Math.min(inDark, inCoarse) > AGREEMENT * least && { unclear: true }) }
  }
  return {
    deviation: Math.sqrt(color ? mean(strongest!.profile) : level),
    color,
    coilCovariance: covarianceOf(fine.values),
  }
}

const ofLouderCoils = (even: Noise, deviations: Vec): Noise => {
  const { covariance, gain } = withDeviations(even.coilCovariance, deviations.re)
  return { ...even, deviation: even.deviation * Math.sqrt(gain), coilCovariance: covariance }
}

const offGrid = (scan: Scan, byCoil: boolean): Noise => {
  const sets = outerSamples(scan)
  const least = (cut: (samples: Vec) => Vec): number => Math.min(...sets.map(cut).map(levelOf))
  const levels = countTo(scan.data.shape[0]).map((coil) => least((samples) => range(samples, 0, coil, coil + 1)))
  const live = levels.filter(Boolean)
  // Here the signal is harder to keep out, and a coil's own level must stand out further.
  if (!byCoil || !(Math.max(...live) > 2 * UNEVEN.clear * median(live)))
    return { deviation: Math.sqrt(least((all) => all)) }
  return ofLouderCoils({ deviation: Math.sqrt(median(live)) }, relativeDeviations(levels, [levels.length]))
}

/** From the data alone. */
export function* noiseInData(given: Scan, without: ReadonlyArray<CorrectionName> = []): Work<Noise> {
  if (given.trajectory) return offGrid(given, !without.includes("coil-levels"))
  if (given.axes.every((axis) => given.shape[axis] < LEAST_LENGTH)) return { deviation: 0 }
  let [scan, fine] = [given, yield* fineDetail(given, 3)]
  const evenOut = function* (name: CorrectionName, compared: (axis: number) => boolean): Work<Vec | undefined> {
    const counts = scan.data.shape.map((n, at) => (compared(at - 1) ? n : 1))
    const levels = without.includes(name) ? undefined : yield* unevenLevels(scan, fine, counts)
    if (!levels) return undefined
    scan = { ...scan, data: multiply(scan.data, reciprocal(levels)) }
    fine = { ...fine, values: multiply(fine.values, reciprocal(levels)) }
    return levels
  }
  const slices = yield* evenOut("slice-levels", (axis) => axis >= 0 && !scan.axes.includes(axis))
  const coils = yield* evenOut("coil-levels", (axis) => axis < 0)
  const full = withoutEmpty(scan)
  const found = yield* evenNoise(full, full === scan ? fine : yield* fineDetail(full, 3))
  const even = full.data.shape[0] === scan.data.shape[0] ? found : { ...found, coilCovariance: undefined }
  return {
    ...(coils ? ofLouderCoils(even, coils) : even),
    ...(slices && { sliceLevels: reshape(slices, slices.shape.slice(1)) }),
  }
}

export const noiseOf = (scan: Scan): Work<Noise> =>
  scan.noiseScan?.re.some(Boolean) ? fromNoiseScan(scan, scan.noiseScan) : noiseInData(scan)
