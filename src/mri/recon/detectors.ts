/** The detectors of interference that come with a scan, in its layout. */
import { concatenate, range, slice, stack } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { countTo, sameShape, type Shape, showShape } from "../../vector/shape.ts"
import { checkFinite, checkVec, reshape, type Vec } from "../../vector/vec.ts"
import { coilAxisOf, type ScanOptions } from "../scan/scan.ts"
import { asCentered, type StorageOptions } from "../scan/storage.ts"

export interface DetectorOptions {
  /** What detectors of interference recorded during the scan, shaped [detectors, …k-space without its coil axis]. */
  readonly detectors?: Vec
  /** The indices along the coil axis that are detectors. They are no part of the image. */
  readonly detectorCoils?: ReadonlyArray<number>
}

export interface Parted<Options> {
  readonly stored: Vec
  readonly options: Options
  /** The number by which the user knows each coil that is left. */
  readonly coils: ReadonlyArray<number>
  /** Centered and complex, with the detectors first. */
  readonly detectors: Vec | undefined
}

const squeezed = (shape: Shape): Shape => shape.filter((length) => length !== 1)

/** Each detector as an array that is shaped like one coil of the scan. */
const listed = (given: Vec, one: Shape): Array<Vec> => {
  const { shape } = checkFinite("The array of detectors", given)
  if (sameShape(squeezed(shape), squeezed(one))) return [reshape(given, one)]
  if (sameShape(squeezed(shape.slice(1)), squeezed(one)))
    return countTo(shape[0]).map((k) => reshape(slice(given, 0, k), one))
  throw new ShapeError({
    message: `The detectors have the shape ${showShape(shape)}, but need their count and then ${showShape(squeezed(one))}, as one coil has it.`,
    found: shape,
  })
}

/** Takes the detectors out of k-space, and out of the arrays that have a row for each coil. */
export const parted = <Options extends DetectorOptions & ScanOptions & StorageOptions & { readonly calibration?: Vec }>(
  all: Vec,
  options: Options,
): Parted<Options> => {
  const coilAxis = coilAxisOf(checkVec("K-space", all), options)
  const count = coilAxis === undefined ? 1 : all.shape[coilAxis]
  const named = [
    ...new Set(
      check.indices("The detector coils", options.detectorCoils ?? [], coilAxis === undefined ? Infinity : count),
    ),
  ]
  if (named.length && coilAxis === undefined) check.reject("The coil axis", "given with detector coils", undefined)
  if (named.length === count) check.reject("The detector coils", "fewer than all coils", named)
  const coils = countTo(count).filter((coil) => !named.includes(coil))
  const kept = (v: Vec, axis: number): Vec =>
    named.length && v.shape[axis] === count
      ? concatenate(
          coils.map((coil) => range(v, axis, coil, coil + 1)),
          axis,
        )
      : v
  const recorded = [
    ...named.map((coil) => range(all, coilAxis!, coil, coil + 1)),
    ...(options.detectors
      ? listed(options.detectors, coilAxis === undefined ? all.shape : all.shape.with(coilAxis, 1))
      : []),
  ]
  const { noiseScan, calibration } = options
  return {
    stored: kept(all, coilAxis ?? 0),
    options: {
      ...options,
      noiseScan: noiseScan && kept(checkVec("The noise scan", noiseScan), 0),
      calibration: calibration && kept(checkVec("The calibration scan", calibration), coilAxis ?? 0),
    },
    coils,
    detectors: recorded.length
      ? stack(recorded.map((v) => asCentered(checkFinite("A detector", v), options)))
      : undefined,
  }
}
