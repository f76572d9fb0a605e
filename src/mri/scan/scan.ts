/** A scan as it is given, and in the one layout that the rest of the reconstruction uses: coils first. */
import { broadcasts, multiply, padShape } from "../../vector/arithmetic.ts"
import { toFront } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { compact } from "../../vector/compact.ts"
import { InputError, ShapeError } from "../../vector/errors.ts"
import {
  allAxes,
  checkAxes,
  checkAxis,
  checkShape,
  sameShape,
  type Shape,
  showShape,
  sizeOf,
} from "../../vector/shape.ts"
import { checkFinite, checkReal, reshape, type Vec } from "../../vector/vec.ts"
import { measuredIn } from "./measured.ts"
import { coordinatesOf } from "./trajectory.ts"

/** What is known of a scan beside its k-space. Axes are those of k-space as it is given. */
export interface ScanOptions {
  /** The k-space axes; all but the coil axis by default. Nothing couples the entries along the others, such as slices. */
  readonly axes?: ReadonlyArray<number>
  readonly coilAxis?: number
  /** By default, a fully sampled axis along which the noise is colored. */
  readonly readoutAxis?: number
  /** 1 where a sample was measured, shaped like k-space or its `axes`. By default, zeros count as unmeasured, also where rounding has blurred them. */
  readonly mask?: Vec
  /** Samples without signal, shaped [coils, samples], at the dwell time of the scan. */
  readonly noiseScan?: Vec
  /** How many measurements each sample is the mean of, shaped like the mask. */
  readonly averages?: Vec
  /** For a scan off the grid: the frequencies in cycles per field of view, with the coordinates last or as kx + i·ky. Before them come the `axes`, or, if the images differ, all but the coil axis. */
  readonly trajectory?: Vec
}

export const SCAN_KEYS = ["axes", "coilAxis", "readoutAxis", "mask", "noiseScan", "averages", "trajectory"]

export interface Scan {
  /** [coils, …shape], zero where nothing was measured. */
  readonly data: Vec
  readonly shape: Shape
  /** These count the axes of `shape`. */
  readonly axes: ReadonlyArray<number>
  readonly readoutAxis: number | undefined
  /** Of the rank of `shape`, and of length 1 along the axes where it is constant. */
  readonly mask: Vec
  readonly averages: Vec | undefined
  readonly noiseScan: Vec | undefined
  /** [...shape, coordinates], and of length 1 along the axes of images that share it. */
  readonly trajectory: Vec | undefined
  /** A factor of the transform off the grid. */
  readonly gain?: number
}

/** Brings an array that is laid out like k-space to [coils, …]. Axes of length 1 at the end may be missing or extra. */
export const coilsFirst = (name: string, v: Vec, given: Shape, coilAxis: number | undefined): Vec => {
  const shape = given.map((_, axis) => v.shape[axis] ?? 1)
  if (sizeOf(shape) !== v.re.length || !broadcasts(shape, given)) {
    throw new ShapeError({
      message: `${name} has the shape ${showShape(v.shape)}, but k-space has ${showShape(given)}.`,
      expected: given,
      found: v.shape,
    })
  }
  return coilAxis === undefined ? reshape(v, [1, ...shape]) : toFront(reshape(v, shape), coilAxis)
}

/** Axes of length 1 may be missing or extra. */
const placedTrajectory = (given: Vec, shape: Shape, axes: ReadonlyArray<number>): Vec => {
  const trajectory = coordinatesOf(given)
  const squeezed = (lengths: Shape): Shape => lengths.filter((n) => n !== 1)
  const samples = shape.map((n, axis) => (axes.includes(axis) ? n : 1))
  const layout = [samples, shape].find((each) => sameShape(squeezed(each), squeezed(trajectory.shape.slice(0, -1))))
  const rank = trajectory.shape.at(-1) ?? 0
  if (layout && rank >= 1 && rank <= 3) return reshape(trajectory, [...layout, rank])
  throw new ShapeError({
    message: `The trajectory has the shape ${showShape(trajectory.shape)}, but it needs that of the samples, ${showShape(axes.map((axis) => shape[axis]))}, and then 1 to 3 coordinates.`,
    found: trajectory.shape,
  })
}

export const coilAxisOf = ({ shape }: Vec, { coilAxis }: ScanOptions): number | undefined =>
  coilAxis === undefined ? undefined : checkAxis("The coil axis", shape, coilAxis)

export const axesBesideCoils = (kspace: Vec, options: ScanOptions): ReadonlyArray<number> => {
  const coilAxis = coilAxisOf(kspace, options)
  return allAxes(kspace.shape).filter((axis) => axis !== coilAxis)
}

export const scanOf = (kspace: Vec, options: ScanOptions): Scan => {
  const given = checkShape("K-space", checkFinite("K-space", kspace).shape)
  const coilAxis = coilAxisOf(kspace, options)
  const others = axesBesideCoils(kspace, options)
  const axes = checkAxes("The k-space axes", given, options.axes ?? others)
  if (coilAxis !== undefined && axes.includes(coilAxis))
    throw new InputError({
      message: `Axis ${coilAxis} cannot be both the coil axis and a k-space axis.`,
      argument: "The coil axis",
      expected: "none of the k-space axes",
      found: coilAxis,
    })
  check.integer("The number of k-space axes", axes.length, 1)
  const readout =
    options.readoutAxis === undefined ? undefined : checkAxis("The readout axis", given, options.readoutAxis)
  if (readout !== undefined && !axes.includes(readout))
    check.reject("The readout axis", `one of the k-space axes ${axes.join(", ")}`, readout)

  /** An array of the k-space axes alone serves every slice and coil. */
  const perSample = (name: string, values: Vec): Vec => {
    const v = checkReal(name, values)
    const own = [axes, others].find(({ length }) => length === v.shape.length)
    const placed = own
      ? reshape(
          v,
          given.map((_, axis) => v.shape[own.indexOf(axis)] ?? 1),
        )
      : v
    if (own && !broadcasts(placed.shape, given))
      throw new ShapeError({
        message: `${name} has the shape ${showShape(v.shape)}, but k-space has ${showShape(given)}.`,
        expected: given,
        found: v.shape,
      })
    const small = compact(coilsFirst(name, placed, given, coilAxis), others.length + 1)
    if (small.shape[0] > 1)
      throw new InputError({
        message: `${name} must be the same for every coil.`,
        argument: name,
        expected: "the same for every coil",
        found: v,
      })
    return reshape(small, small.shape.slice(1))
  }
  const data = coilsFirst("K-space", kspace, given, coilAxis)
  const [shape, ownAxes] = [data.shape.slice(1), axes.map((axis) => others.indexOf(axis))]
  const found = options.mask ? undefined : measuredIn(data, ownAxes)
  const mask = found ? compact(found.mask, others.length) : perSample("The mask", options.mask!)
  const odd = mask.re.find((value) => value !== 0 && value !== 1)
  if (odd !== undefined)
    throw new InputError({
      message: `The mask must hold only 0 and 1, but holds ${odd}.`,
      argument: "The mask",
      expected: "0 or 1 in every entry",
      found: odd,
    })
  if (options.mask && !mask.re.includes(1))
    throw new InputError({
      message: "The mask keeps no sample.",
      argument: "The mask",
      expected: "1 somewhere",
      found: options.mask,
    })
  const averages = options.averages && perSample("The count of averages", options.averages)
  if (averages && (averages.re.some((count) => count < 0) || !averages.re.some(Boolean)))
    throw new InputError({
      message: "The counts of averages must be 0 or more, and not all 0.",
      argument: "The count of averages",
      expected: "0 or more, and not all 0",
      found: options.averages,
    })
  const noiseScan =
    options.noiseScan && reshape(checkFinite("The noise scan", options.noiseScan), padShape(options.noiseScan.shape, 2))
  if (noiseScan && (noiseScan.shape.length !== 2 || noiseScan.shape[0] !== data.shape[0])) {
    throw new ShapeError({
      message: `The noise scan must be shaped [${data.shape[0]} coils, samples], not ${showShape(noiseScan.shape)}.`,
      found: noiseScan.shape,
    })
  }
  return {
    data: !found || found.rounded ? multiply(data, mask) : data,
    shape,
    axes: ownAxes,
    readoutAxis: readout === undefined ? undefined : others.indexOf(readout),
    mask,
    averages,
    noiseScan,
    trajectory: options.trajectory && placedTrajectory(options.trajectory, shape, ownAxes),
  }
}

/** The k-space axes along which every line is measured whole or not at all. */
export const fullAxes = ({ axes, mask, averages, shape, trajectory }: Scan): ReadonlyArray<number> =>
  trajectory
    ? []
    : axes.filter((axis) => shape[axis] > 1 && mask.shape[axis] === 1 && (averages?.shape[axis] ?? 1) === 1)
