/** Coil maps of a whole scan, slice by slice. */
import type * as Effect from "effect/Effect"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { gramMatrix } from "../../runtime/matrix/gram.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import { perform } from "../../solver/problem/perform.ts"
import { concatenate, range } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { checkAxes, checkShape, offsetsOf } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import { allocate, checkFinite, Vec } from "../../vector/vec.ts"
import { anyCoil } from "../scan/measured.ts"
import { calibrationRegion, shareWithin } from "./calibration-region.ts"
import { type Blurred, blurredImages, explainedBy, sharpen, widen } from "./complete-maps.ts"
import { type Correlations, correlations, eigenmaps } from "./espirit.ts"
import { leadingEigenpairs } from "./hermitian.ts"
import { coarseShape, cropped, refined } from "./refine.ts"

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

function* foldsOver(maps: Vec, found: Correlations, blurred: Blurred): Work<boolean> {
  const [power, explained] = [powerOverCoils(blurred.images), explainedBy(maps, blurred.images)]
  if (shareOf((pixel) => explained[pixel] && power[pixel] - explained[pixel], blurred) <= FOLD.share) return false
  const [, second] = yield* eigenmaps(maps.shape, found, 2)
  const more = explainedBy(cropped(second, FOLD.crop), blurred.images)
  return shareOf((pixel) => more[pixel], blurred) > FOLD.share
}

function* ofSlice(kspace: Vec, settings: Calibration, shared: Float64Array | undefined): Work<MapSets> {
  if (!kspace.re.some(Boolean) && !kspace.im?.some(Boolean)) return { maps: zerosLike(kspace) }
  const { noise, complete, sharp, folding } = settings
  const region = calibrationRegion(kspace)
  // Under a steep phase a part of the object has its echo elsewhere, and would be taken for background.
  const crop = complete && shareWithin(region) < WITHIN ? 0 : settings.crop
  const own = yield* correlations(region, noise)
  const found = { ...own, reference: shared ?? own.reference }
  const [whole, grid] = [kspace.shape, coarseShape(kspace.shape.slice(1), found.lags)]
  const [first] = yield* eigenmaps([whole[0], ...grid], found, 1)
  if (!complete) return { maps: yield* refined(first, whole, found.reference, crop) }
  const blurred = yield* blurredImages(region, grid, noise)
  const isFull = sharp && mean(anyCoil(kspace).re) >= 0.99
  if (!isFull && folding && (yield* foldsOver(cropped(first, crop), found, blurred))) {
    // Two eigenvalues are then alike, and the vectors of neighbors too unlike to be interpolated.
    const [near, far] = yield* eigenmaps(whole, found, 2)
    widen(near, crop, yield* blurredImages(region, whole.slice(1), noise), found.reference)
    return { maps: cropped(near, crop), second: cropped(far, FOLD.crop) }
  }
  widen(first, crop, blurred, found.reference)
  const maps = yield* refined(first, whole, found.reference, crop)
  if (isFull) yield* sharpen(maps, region.kspace, blurred, found.reference)
  return { maps }
}

/** The strongest mix of the coils over all slices. Maps that take their phase from one mix keep the phase between images. */
export function* commonReference(kspace: Vec): Work<Float64Array | undefined> {
  const [[coils], power] = [kspace.shape, powerOverCoils(kspace)]
  const largest = power.reduce((a, b) => Math.max(a, b))
  const strong = offsetsOf([power.length], [1]).filter((at) => power[at] > largest / 100)
  const sum = yield* gramMatrix(kspace, offsetsOf([coils], [power.length]), strong)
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
