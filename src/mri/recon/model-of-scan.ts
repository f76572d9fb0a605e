/** Chooses and builds the model of a scan from what is known of it. */
import { applyingToEach } from "../../operator/core/apply.ts"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { broadcast, broadcasts } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { InputError, ShapeError } from "../../vector/errors.ts"
import { allAxes, type Shape, showShape } from "../../vector/shape.ts"
import { checkFinite, checkSameShape, reshape, Vec } from "../../vector/vec.ts"
import { cartesian, type Encoding, inUnevenField } from "./encoding.ts"
import type { MapSets } from "../coils/maps.ts"
import { dotOverCoils } from "../scan/cells.ts"
import type { Ledger } from "../scan/correction.ts"
import { calibrated } from "./calibrate.ts"
import { fieldFromPair } from "../models/field-from-pair.ts"
import type { Noise } from "../noise/noise-model.ts"
import { calibrationOffGrid, encodingOffGrid, offGrid } from "./off-grid.ts"
import { resized } from "../scan/resize.ts"
import { coilAxisOf, coilsFirst, type Scan, scanOf, type ScanOptions } from "../scan/scan.ts"

/** The off-resonance along the readout axis: a map shaped like the image, or a second scan that is read out later. */
export type Unevenness = { readonly dwellSeconds: number } & (
  | { readonly frequenciesHz: Vec; readonly shiftSeconds?: number }
  | { readonly pair: Vec; readonly pairShiftSeconds: number }
)

export interface ModelOptions extends ScanOptions {
  /** Coil sensitivities, laid out like k-space; off the grid, [coils, …image]. By default ESPIRiT estimates them. */
  readonly maps?: Vec
  /** A separate scan of the center of k-space for ESPIRiT, with the axes of k-space. Its lengths may differ along the k-space axes. */
  readonly calibration?: Vec
  /** On the grid, the lengths to crop the k-space axes to, as for an oversampled readout. Off the grid, those of the image. */
  readonly imageShape?: Shape
  readonly offResonance?: Unevenness
  /** The axes of echoes, frames or repeats, whose images share their estimated coil maps. */
  readonly seriesAxes?: ReadonlyArray<number>
}

/** The zero-filled image, with the coils combined. */
export function* plainImage({ data, axes }: Scan, maps: Vec | undefined): Work<Vec> {
  const images = yield* applyingToEach(Op.adjoint(Op.fourier(data.shape.slice(1), { axes })), data)
  if (!maps) return reshape(images, data.shape.slice(1))
  const all = broadcast(maps, data.shape)
  // Maps that were given need not have the norm 1.
  const [power, { shape, re, im }] = [powerOverCoils(all), dotOverCoils(all, images)]
  const scaled = (sum: number, pixel: number): number => power[pixel] && sum / power[pixel]
  return new Vec(shape, re.map(scaled), im!.map(scaled))
}

/** [coils, …], on the grid of the scan. */
const calibrationOf = (kspace: Vec, { data, axes }: Scan, options: ModelOptions): Vec => {
  if (!options.calibration) return data
  const given = checkFinite("The calibration scan", options.calibration)
  const own = kspace.shape.map((_, axis) => given.shape[axis] ?? 1)
  const placed = coilsFirst("The calibration scan", given, own, coilAxisOf(kspace, options))
  return axes.reduce((v, axis) => resized(v, axis + 1, data.shape[axis + 1]), placed)
}

const checkMaps = (maps: Vec, wanted: Shape): Vec => {
  if (maps.shape[0] === wanted[0] && maps.shape.length === wanted.length && broadcasts(maps.shape, wanted)) return maps
  throw new ShapeError({
    message: `The coil maps make ${showShape(maps.shape)} with the coils first, but the scan needs ${showShape(wanted)}.`,
    expected: wanted,
    found: maps.shape,
  })
}

/** The maps that were given, or estimates where there are several coils. `noise` is asked for only then. */
export function* mapsOf(
  {
    kspace,
    scan,
    options,
    series,
  }: {
    readonly kspace: Vec
    readonly scan: Scan
    readonly options: ModelOptions
    readonly series: ReadonlyArray<number>
  },
  noise: () => Work<Noise>,
  ledger: Ledger,
): Work<MapSets | undefined> {
  const [count] = scan.data.shape
  if (options.calibration && (options.maps || scan.trajectory))
    throw new InputError({
      message: "A calibration scan serves only to estimate the maps of a Cartesian scan.",
      argument: "The calibration scan",
      expected: "left out with maps or a trajectory",
      found: options.calibration,
    })
  if (!options.maps) {
    if (count === 1) return undefined
    if (scan.trajectory) {
      const images = allAxes(scan.shape).filter((axis) => !scan.axes.includes(axis))
      const center = yield* calibrationOffGrid(scan, options.imageShape)
      const data = { ...center, series: series.map((axis) => images.indexOf(axis)), onGrid: false }
      return yield* calibrated(data, yield* noise(), ledger, false)
    }
    const data = { kspace: calibrationOf(kspace, scan, options), axes: scan.axes, series, onGrid: true }
    const sets = yield* calibrated(data, yield* noise(), ledger, scan.mask.re.includes(0) && !options.offResonance)
    checkMaps(sets.maps, scan.data.shape)
    return sets
  }
  const given = checkFinite("The array of coil maps", options.maps)
  if (!given.re.some(Boolean) && !given.im?.some(Boolean))
    throw new InputError({
      message: "The coil maps are zero everywhere.",
      argument: "The array of coil maps",
      expected: "other than 0 somewhere",
      found: given,
    })
  const maps = scan.trajectory
    ? checkMaps(given, [count, ...offGrid(scan, options.imageShape).shape])
    : checkMaps(coilsFirst("The array of coil maps", given, kspace.shape, coilAxisOf(kspace, options)), scan.data.shape)
  // BART asks for a map of ones where there is one coil. Without it the model has faster forms.
  return count === 1 && maps.re.every((value) => value === 1) && !maps.im?.some(Boolean) ? undefined : { maps }
}

/** The model is that of the `virtual` coils. A second scan is read through the real ones. */
export function* encodingOf(
  { kspace, scan: real, options }: { readonly kspace: Vec; readonly scan: Scan; readonly options: ModelOptions },
  realMaps: Vec | undefined,
  { data, maps }: { readonly data: Vec; readonly maps: Vec | undefined },
  noise: Noise | undefined,
): Work<Encoding> {
  const scan = { ...real, data }
  const field = options.offResonance
  if (field && scan.trajectory)
    throw new InputError({
      message: "Off-resonance is modeled for Cartesian scans only. Leave out the trajectory or the off-resonance.",
      argument: "Off-resonance",
      expected: "left out with a trajectory",
      found: field,
    })
  if (scan.trajectory) return encodingOffGrid(offGrid(scan, options.imageShape), maps)
  if (!field) return yield* cartesian(scan, maps, noise)

  const { readoutAxis } = scan
  const { dwellSeconds } = field
  if (readoutAxis === undefined)
    throw new InputError({
      message: "Off-resonance needs the readout axis.",
      argument: "The readout axis",
      expected: "given with off-resonance",
    })
  if (!("frequenciesHz" in field || "pair" in field))
    throw new InputError({
      message: "Off-resonance needs frequenciesHz or pair.",
      argument: "Off-resonance",
      expected: "an object with frequenciesHz or pair",
      found: field,
    })
  check.knownKeys("Off-resonance", field, [
    "dwellSeconds",
    ...("frequenciesHz" in field ? ["frequenciesHz", "shiftSeconds"] : ["pair", "pairShiftSeconds"]),
  ])
  if ("frequenciesHz" in field) {
    const given = checkFinite("The off-resonance map", field.frequenciesHz)
    // BART's files drop the axes of length 1 at the end.
    const own =
      given.shape.length < scan.shape.length
        ? reshape(
            given,
            scan.shape.map((_, axis) => given.shape[axis] ?? 1),
          )
        : given
    const frequenciesHz = checkSameShape("The off-resonance map", own, scan.shape, "that of the image")
    return yield* inUnevenField(scan, maps, noise, { ...field, frequenciesHz, readoutAxis })
  }
  const later = scanOf(
    checkSameShape("The second scan", checkFinite("The second scan", field.pair), kspace.shape, "that of the first"),
    options,
  )
  const frequenciesHz = fieldFromPair(yield* plainImage(real, realMaps), yield* plainImage(later, realMaps), {
    shiftSeconds: field.pairShiftSeconds,
    readoutAxis,
    dwellSeconds,
  })
  return yield* inUnevenField(scan, maps, noise, { frequenciesHz, readoutAxis, dwellSeconds })
}
