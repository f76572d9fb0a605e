/** Radial, spiral and other scans whose samples do not lie on the grid. */
import { applying } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { normalSteps } from "../../solver/krylov/normal-steps.ts"
import { multiply } from "../../vector/arithmetic.ts"
import { slice, transpose } from "../../vector/axes.ts"
import { InputError, ShapeError } from "../../vector/errors.ts"
import { allAxes, checkShape, type Shape, showShape, sizeOf } from "../../vector/shape.ts"
import { allocate, equals, reshape, Vec } from "../../vector/vec.ts"
import { covarianceOf, type Encoding, toCoils, varianceOfMeans } from "./encoding.ts"
import { resized } from "../scan/resize.ts"
import type { Scan } from "../scan/scan.ts"
import { reachOf } from "../scan/trajectory.ts"

/** Far below any scan's noise. */
const ACCURACY = 1e-4
/** A grid somewhat larger than the center that ESPIRiT uses, since its edge is fitted worst. More steps would fill the gaps between samples with noise. */
const CALIBRATION = { size: 32, steps: 20 }
/** The finer grid of a larger volume would not fit in memory. */
export const MAX_PIXELS = 2 ** 24

/** The scan with its sample axes last, as the non-uniform transform gives them. */
const samplesLast = (scan: Scan): Scan => {
  const order = [...allAxes(scan.shape).filter((axis) => !scan.axes.includes(axis)), ...scan.axes]
  const moved = (v: Vec): Vec => transpose(v, order)
  const data = transpose(scan.data, [0, ...order.map((axis) => axis + 1)])
  return {
    ...scan,
    data,
    shape: data.shape.slice(1),
    mask: moved(scan.mask),
    averages: scan.averages && moved(scan.averages),
    trajectory: transpose(scan.trajectory!, [...order, order.length]),
  }
}

/** The smallest image whose grid covers the trajectory. */
const coveringShape = (trajectory: Vec): Shape =>
  reachOf(trajectory).map((reach) => Math.max(1, 2 * Math.ceil(reach - 1e-3)))

export interface OffGrid {
  readonly scan: Scan
  /** The slices or contrasts, then the spatial axes. */
  readonly shape: Shape
  readonly spatialAxes: ReadonlyArray<number>
  /** [coils, …shape] → data */
  readonly transform: Op.Operator
}

/** The grid would take a frequency beyond its edge for a lower one, so such samples are left out. */
const withinGrid = ({ shape, re }: Vec, image: Shape): Vec => {
  const inside = (point: number): boolean =>
    image.every((n, axis) => Math.abs(re[point * image.length + axis]) <= n / 2 + 0.5)
  return new Vec(
    shape.slice(0, -1),
    allocate(re.length / image.length).map((_, point) => Number(inside(point))),
  )
}

/** [coils, …images, …image] → [coils, …images, …samples] */
const transformOf = ({ data, axes, trajectory }: Scan, image: Shape): Op.Operator => {
  const [lead, samples] = [data.shape.slice(0, -axes.length), data.shape.slice(-axes.length)]
  const all = reshape(trajectory!, [sizeOf(trajectory!.shape.slice(0, lead.length - 1)), ...samples, image.length])
  const paths = Array.from({ length: all.shape[0] }, (_, k) => slice(all, 0, k))
  const along = (path: Vec): Op.Operator => Op.nufft(image, { trajectory: path, accuracy: ACCURACY })
  if (paths.every((path) => equals(path, paths[0]))) return Op.kron(Op.identity(lead), along(paths[0]))
  const each = Op.kron(Op.identity([lead[0]]), Op.blockDiag(...paths.map(along)))
  return Op.compose(Op.reshape(each.codomain, data.shape), each, Op.reshape([...lead, ...image], each.domain))
}

export const offGrid = (given: Scan, imageShape: Shape | undefined): OffGrid => {
  const trajectory = given.trajectory!
  const covering = coveringShape(trajectory)
  const image = checkShape("The image's shape", imageShape ?? covering)
  if (image.length !== covering.length) {
    throw new ShapeError({
      message: `The image's shape ${showShape(image)} needs one length for each of the trajectory's ${covering.length} coordinates.`,
      found: image,
    })
  }
  if (sizeOf(image) > MAX_PIXELS) {
    throw new InputError({
      message: `An image of ${showShape(image)} is too large. Give a smaller one, and check that the trajectory is in cycles per field of view.`,
      argument: "The image's shape",
      expected: `at most ${MAX_PIXELS} pixels`,
      found: image,
    })
  }
  const mask = multiply(given.mask, withinGrid(trajectory, image))
  const scan = samplesLast({ ...given, mask, data: multiply(given.data, mask) })
  const shape = [...scan.shape.slice(0, -scan.axes.length), ...image]
  const transform = Op.compose(Op.mask(scan.mask, scan.data.shape), transformOf(scan, image))
  return {
    scan,
    shape,
    spatialAxes: allAxes(shape).slice(-image.length),
    transform: scan.gain && scan.gain !== 1 ? Op.scale(transform, scan.gain) : transform,
  }
}

/** The densely sampled center of k-space, brought onto the grid by least squares, with the shape of the whole image. */
export function* griddedCenter(
  given: Scan,
  imageShape: Shape | undefined,
): Work<Pick<OffGrid, "shape" | "spatialAxes"> & { kspace: Vec }> {
  const { shape, spatialAxes } = offGrid(given, imageShape)
  const { scan, transform } = offGrid(
    given,
    spatialAxes.map((axis) => Math.min(shape[axis], CALIBRATION.size)),
  )
  const x = yield* normalSteps({ A: transform, b: scan.data }, CALIBRATION.steps)
  const kspace = yield* applying(Op.fourier(x.shape, { axes: spatialAxes.map((axis) => axis + 1) }), x)
  return { kspace, shape, spatialAxes }
}

/** That center amid zeros, on the image's own grid. */
export function* calibrationOffGrid(
  given: Scan,
  imageShape: Shape | undefined,
): Work<{ kspace: Vec; axes: ReadonlyArray<number> }> {
  const { kspace: center, shape, spatialAxes: axes } = yield* griddedCenter(given, imageShape)
  return { kspace: axes.reduce((v, axis) => resized(v, axis + 1, shape[axis]), center), axes }
}

export const encodingOffGrid = ({ scan, shape, spatialAxes, transform }: OffGrid, maps: Vec | undefined): Encoding => {
  const [A, b] = [Op.compose(transform, toCoils(shape, maps)), scan.data]
  return { problem: { A, b, C: covarianceOf(b.shape, varianceOfMeans(scan)) }, spatialAxes, maps }
}
