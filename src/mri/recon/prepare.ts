/** From k-space and options as people have them to the one form that the models take, and back to the wanted image. */
import { multiply } from "../../vector/arithmetic.ts"
import { range } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import { allAxes, checkAxes, checkAxis, checkShape, type Shape, showShape, sizeOf } from "../../vector/shape.ts"
import { checkFinite, checkVec, reshape, Vec } from "../../vector/vec.ts"
import { axesBesideCoils, type Scan, scanOf } from "../scan/scan.ts"
import { asCentered, centered, STORAGE_KEYS, type StorageOptions } from "../scan/storage.ts"
import { inCycles, type TrajectoryOptions } from "../scan/trajectory.ts"
import type { Warning } from "../scan/warning.ts"
import type { ModelOptions } from "./model-of-scan.ts"
import { MAX_PIXELS } from "./off-grid.ts"

export interface PrepareOptions
  extends ModelOptions, StorageOptions, Pick<TrajectoryOptions, "trajectoryUnit" | "fieldOfViewMm"> {
  /** Off the grid, with `imageShape`: the encoded field of view over the image's, along each axis. Unless there are `maps`, the whole is solved for, then cropped. */
  readonly oversampling?: ReadonlyArray<number>
  /** Repeats along this axis are averaged, and their differences give the noise. The image does not have it. */
  readonly repeatAxis?: number
}

export const PREPARE_KEYS = [...STORAGE_KEYS, "trajectoryUnit", "fieldOfViewMm", "oversampling", "repeatAxis"]

export interface Prepared {
  readonly kspace: Vec
  readonly options: ModelOptions
  readonly scan: Scan
  readonly warnings: ReadonlyArray<Warning>
  /** From the image that was solved for. */
  readonly wanted: (x: Vec) => Vec
  /** The same without the crop. */
  readonly squeezed: (x: Vec) => Vec
}

// These three are made out here, since a closure would keep the scan in memory for as long as it lives.

const same = (x: Vec): Vec => x

const dropping =
  (axes: ReadonlyArray<number>, first: Prepared["wanted"]) =>
  (given: Vec): Vec => {
    const x = first(given)
    return reshape(
      x,
      x.shape.filter((_, axis) => !axes.includes(axis)),
    )
  }

/** The middle of the image, along the axes where it is larger than wanted: by default the last ones. */
const cropping =
  (axes: ReadonlyArray<number> | undefined, lengths: Shape) =>
  (x: Vec): Vec =>
    (axes ?? allAxes(x.shape).slice(-lengths.length)).reduce((image, axis, k) => {
      const start = Math.max(0, (x.shape[axis] >> 1) - (lengths[k] >> 1))
      return range(image, axis, start, Math.min(x.shape[axis], start + lengths[k]))
    }, x)

const onGrid = (kspace: Vec, given: PrepareOptions): Omit<Prepared, "squeezed"> => {
  const { calibration, offResonance: field, imageShape } = given
  const likeKspace = (name: string, v: Vec): Vec => asCentered(checkVec(name, v), given, kspace.shape.length)
  const options = {
    ...given,
    calibration: calibration && likeKspace("The calibration scan", calibration),
    offResonance: field && "pair" in field ? { ...field, pair: likeKspace("The second scan", field.pair) } : field,
  }
  const stored = scanOf(kspace, options)
  if (imageShape && checkShape("The image's shape", imageShape).length !== stored.axes.length) {
    throw new InputError({
      message: `The image's shape ${showShape(imageShape)} needs one length for each of the ${stored.axes.length} k-space axes.`,
      argument: "The image's shape",
      expected: `${stored.axes.length} lengths`,
      found: imageShape,
    })
  }
  const others = axesBesideCoils(kspace, given)
  const axes = stored.axes.map((axis) => others[axis])
  for (const key of ["chopped", "uncentered"] as const) {
    const stray = checkAxes(`The ${key} axes`, kspace.shape, given[key] ?? []).find((axis) => !axes.includes(axis))
    if (stray !== undefined) check.reject(`Each ${key} axis`, `one of the k-space axes ${axes.join(", ")}`, stray)
  }
  return {
    kspace,
    options,
    scan: stored,
    warnings: [],
    wanted: imageShape ? cropping(stored.axes, imageShape) : same,
  }
}

const offGrid = (kspace: Vec, given: PrepareOptions): Omit<Prepared, "squeezed"> => {
  const { imageShape, oversampling } = given
  if (given.chopped?.length || given.uncentered?.length)
    check.reject("chopped and uncentered", "left out with a trajectory", given.chopped ?? given.uncentered)
  const { trajectory, warnings } = inCycles(given)
  const scan = scanOf(kspace, { ...given, trajectory })
  const plain = { kspace, options: { ...given, trajectory }, scan, warnings, wanted: same }
  // Maps that were given cover the image alone.
  if (!oversampling || given.maps) return plain
  if (oversampling.length !== imageShape?.length || imageShape.length !== trajectory.shape.at(-1))
    return check.reject("oversampling", "one factor for each length of imageShape and each coordinate", oversampling)
  const wide = checkShape("The image's shape", imageShape).map((n, axis) =>
    Math.round(n * Math.max(1, check.positive("oversampling", oversampling[axis]))),
  )
  if (sizeOf(wide) > MAX_PIXELS) {
    const message = `The encoded field of view, ${showShape(wide)} pixels, is too large to solve for. Whatever lies outside the image will streak it.`
    return { ...plain, warnings: [...warnings, { code: "field-of-view", message }] }
  }
  const zoom = new Vec(
    [wide.length],
    Float64Array.from(wide, (n, axis) => n / imageShape[axis]),
  )
  return {
    ...plain,
    options: { ...plain.options, imageShape: wide },
    // The gain keeps the image in the units that it would have without the margin.
    scan: { ...scan, trajectory: multiply(scan.trajectory!, zoom), gain: Math.sqrt(sizeOf(wide) / sizeOf(imageShape)) },
    wanted: cropping(undefined, imageShape),
  }
}

/** An array that is shaped like k-space, or like its k-space axes alone, moves as k-space does. */
const rolledLike = (v: Vec | undefined, kspace: Vec, options: PrepareOptions): Vec | undefined => {
  if (!v || !options.uncentered?.length) return v
  const [{ shape }, others] = [kspace, axesBesideCoils(kspace, options)]
  const own =
    [checkAxes("The k-space axes", shape, options.axes ?? others), others].find(
      ({ length }) => length === v.shape.length,
    ) ?? allAxes(shape)
  return centered(
    v,
    checkAxes("The uncentered axes", shape, options.uncentered).map((axis) => own.indexOf(axis)),
  )
}

export const prepare = (stored: Vec, given: PrepareOptions): Prepared => {
  const idle = (["trajectoryUnit", "fieldOfViewMm", "oversampling"] as const).find((key) => given[key] !== undefined)
  if (idle && !given.trajectory) check.reject(idle, "left out without a trajectory", given[idle])
  // The scan checks the values too, but would name a place in the rearranged array.
  const rearranges = given.partsAxis !== undefined || given.chopped?.length || given.uncentered?.length
  const kspace = asCentered((rearranges ? checkFinite : checkVec)("K-space", stored), given)
  const parts =
    given.partsAxis === undefined ? undefined : checkAxis("The axis of the parts", kspace.shape, given.partsAxis)
  const others = axesBesideCoils(kspace, given)
  const repeats =
    given.repeatAxis === undefined ? undefined : checkAxis("The axis of the repeats", kspace.shape, given.repeatAxis)
  const axes = given.axes ?? others.filter((axis) => axis !== parts && axis !== repeats)
  const imageAxes = given.trajectory
    ? others.filter((axis) => !checkAxes("The k-space axes", kspace.shape, axes).includes(axis))
    : others
  for (const [name, axis] of [
    ["parts", parts],
    ["repeats", repeats],
  ] as const)
    if (
      axis !== undefined &&
      (!others.includes(axis) || checkAxes("The k-space axes", kspace.shape, axes).includes(axis))
    )
      check.reject(`The axis of the ${name}`, "neither a k-space axis nor the coil axis", axis)
  const placed = { ...given, axes }
  const options = {
    ...placed,
    mask: rolledLike(given.mask, kspace, placed),
    averages: rolledLike(given.averages, kspace, placed),
  }
  const prepared = given.trajectory ? offGrid(kspace, options) : onGrid(kspace, options)
  const dropped = imageAxes.flatMap((axis, k) => (axis === parts || axis === repeats ? [k] : []))
  return { ...prepared, wanted: dropping(dropped, prepared.wanted), squeezed: dropping(dropped, same) }
}
