/** Coil maps of a whole scan, slice by slice. */
import type * as Effect from "effect/Effect"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import { perform } from "../../solver/problem/perform.ts"
import { concatenate, range } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { checkAxes, checkShape } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import { allocate, checkFinite, Vec } from "../../vector/vec.ts"
import { anyCoil } from "../scan/measured.ts"
import { calibrationRegion, shareWithin } from "./calibration-region.ts"
import { type Blurred, blurredImages, explainedBy, sharpenedMaps, widenedMaps } from "./complete-maps.ts"
import { correlations, eigenmaps } from "./espirit.ts"
import { addOuter, leadingEigenpairs } from "./hermitian.ts"

export interface EspiritOptions {
  /** The k-space axes, counted without the coil axis; all by default. Each slice along the others is calibrated alone. */
  readonly axes?: ReadonlyArray<number>
  /** The deviation of the noise in one sample. Directions that it could explain are left out of the subspace. */
  readonly noise?: number
  /** Maps are zero where the eigenvalue is below this; 0.8 by default. */
  readonly crop?: number
}

export interface Calibration extends Required<EspiritOptions> {
  /** Whether the coils' own images mend the maps where those would erase signal. */
  readonly complete?: boolean
  /** Whether the data is the scan's own, so that a fully sampled one may mend the maps pixel by pixel. */
  readonly sharp?: boolean
  /** Whether an object that folds over gets a second set. */
  readonly folding?: boolean
}

export interface MapSets {
  readonly maps: Vec
  /** Not zero where two parts of the object lie on one pixel. */
  readonly second?: Vec | undefined
}

export const CROP = 0.8
/** The center of k-space usually holds more than this share of its power. */
const WITHIN = 0.5
/** An object folds over if a second set with eigenvalues this high explains this share of the clear signal. */
const FOLD = { crop: 0.9, share: 0.002 }

const zerosLike = ({ shape, re }: Vec): Vec => new Vec(shape, allocate(re.length), allocate(re.length))

const shareOf = (part: (pixel: number) => number, { images, least }: Blurred): number => {
  const power = powerOverCoils(images)
  return mean(power.map((all, pixel) => (all > least ? part(pixel) : 0))) / mean(power)
}

function* ofSlice(kspace: Vec, settings: Calibration, shared: Float64Array | undefined): Work<MapSets> {
  if (!kspace.re.some(Boolean) && !kspace.im?.some(Boolean)) return { maps: zerosLike(kspace) }
  const { noise, complete, sharp, folding } = settings
  const region = calibrationRegion(kspace)
  // Under a steep phase a part of the object has its echo elsewhere, and would be taken for background.
  const crop = complete && shareWithin(region) < WITHIN ? 0 : settings.crop
  const own = yield* correlations(region, noise)
  const found = { ...own, reference: shared ?? own.reference }
  const [maps] = yield* eigenmaps(kspace.shape, found, [crop])
  if (!complete) return { maps }
  const blurred = yield* blurredImages(region, noise)
  if (sharp && mean(anyCoil(kspace).re) >= 0.99)
    return {
      maps: yield* sharpenedMaps(widenedMaps(maps, blurred, found.reference), region.kspace, blurred, found.reference),
    }
  const [power, explained] = [powerOverCoils(blurred.images), explainedBy(maps, blurred.images)]
  if (folding && shareOf((pixel) => explained[pixel] && power[pixel] - explained[pixel], blurred) > FOLD.share) {
    const [, second] = yield* eigenmaps(kspace.shape, found, [crop, FOLD.crop])
    const more = explainedBy(second, blurred.images)
    if (shareOf((pixel) => more[pixel], blurred) > FOLD.share)
      return { maps: widenedMaps(maps, blurred, found.reference), second }
  }
  return { maps: widenedMaps(maps, blurred, found.reference) }
}

/** The strongest mix of the coils over all slices. Maps that take their phase from one mix keep the phase between images. */
function* commonReference(kspace: Vec): Work<Float64Array | undefined> {
  const [[coils], power] = [kspace.shape, powerOverCoils(kspace)]
  const largest = power.reduce((a, b) => Math.max(a, b))
  const sum = allocate(2 * coils * coils)
  power.forEach((each, at) => {
    if (each <= largest / 100) return
    addOuter(
      sum,
      allocate(2 * coils).map((_, k) => (k % 2 ? kspace.im : kspace.re)?.[(k >> 1) * power.length + at] ?? 0),
    )
  })
  return (yield* leadingEigenpairs(sum, coils, 1e-9 * largest)).at(0)?.vector
}

export function* mapSetsOf(kspace: Vec, settings: Calibration, shared?: Float64Array): Work<MapSets> {
  const across = kspace.shape.findIndex((n, at) => at > 0 && n > 1 && !settings.axes.includes(at - 1))
  if (across < 0) return yield* ofSlice(kspace, settings, shared)
  const reference = shared ?? (yield* commonReference(kspace))
  const slices = Array.from({ length: kspace.shape[across] }, (_, k) => range(kspace, across, k, k + 1))
  const parts = yield* each(slices, (slice) => mapSetsOf(slice, settings, reference))
  const joined = (of: (part: MapSets) => Vec): Vec => concatenate(parts.map(of), across)
  const folds = parts.some(({ second }) => second)
  return {
    maps: joined(({ maps }) => maps),
    second: folds ? joined(({ maps, second }) => second ?? zerosLike(maps)) : undefined,
  }
}

export function* estimatingMaps(kspace: Vec, options: EspiritOptions): Work<Vec> {
  const { noise = 0, crop = CROP } = check.knownKeys("Mri.espirit", options, ["axes", "noise", "crop"])
  const shape = checkShape("Mri.espirit", checkFinite("Mri.espirit: k-space", kspace).shape).slice(1)
  const axes = checkAxes("Mri.espirit", shape, options.axes)
  check.integer("Mri.espirit: the number of k-space axes", axes.length, 1)
  if (!(crop >= 0 && crop < 1)) check.reject("Mri.espirit: crop", "from 0 to below 1", crop)
  return (yield* mapSetsOf(kspace, { axes, crop, noise: check.nonNegative("Mri.espirit: noise", noise) })).maps
}

/** Coil maps of norm 1 at each pixel, from centered k-space shaped [coils, …] with zeros where nothing was measured. */
export const espirit = (kspace: Vec, options: EspiritOptions = {}): Effect.Effect<Vec, SolverError> =>
  perform(() => estimatingMaps(kspace, options))
