/** Radial, spiral and other scans whose samples do not lie on the grid. */
import * as Op from "../operator/index.ts"
import type { Work } from "../runtime/work.ts"
import { request, solving } from "../solver/solve.ts"
import { applying } from "../operator/apply.ts"
import { transpose } from "../vector/axes.ts"
import { InputError, ShapeError } from "../vector/errors.ts"
import { allAxes, checkShape, sameShape, type Shape, showShape } from "../vector/shape.ts"
import { reshape, type Vec } from "../vector/vec.ts"
import { covarianceOf, type Encoding, toCoils, varianceOfMeans, whitened } from "./encoding.ts"
import { estimatingMaps } from "./espirit.ts"
import type { Noise } from "./noise-model.ts"
import type { Scan } from "./scan.ts"

/** Far below any scan's noise. */
const ACCURACY = 1e-4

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
  }
}

/** The smallest image whose grid covers the trajectory. */
const coveringShape = ({ shape, re }: Vec): Shape =>
  Array.from({ length: shape.at(-1)! }, (_, axis) => {
    let reach = 0
    for (let at = axis; at < re.length; at += shape.at(-1)!) reach = Math.max(reach, Math.abs(re[at]))
    return Math.max(1, 2 * Math.ceil(reach - 1e-3))
  })

export interface OffGrid {
  readonly scan: Scan
  /** The slices or contrasts, then the spatial axes. */
  readonly shape: Shape
  readonly spatialAxes: ReadonlyArray<number>
  /** [coils, …shape] → data */
  readonly transform: Op.Operator
}

export const offGrid = (given: Scan, imageShape: Shape | undefined): OffGrid => {
  const trajectory = given.trajectory!
  const samples = given.axes.map((axis) => given.shape[axis])
  const squeezed = (shape: Shape): Shape => shape.filter((n) => n > 1)
  if (!sameShape(squeezed(trajectory.shape.slice(0, -1)), squeezed(samples))) {
    throw new ShapeError({
      message: `The trajectory has the shape ${showShape(trajectory.shape)}, but the samples ${showShape(samples)} need that shape with the coordinates last.`,
    })
  }
  const covering = coveringShape(trajectory)
  const image = checkShape("The image's shape", imageShape ?? covering)
  if (Math.max(...covering) <= 2 && Math.max(...samples) > 8) {
    throw new InputError({
      message:
        "The trajectory stays within ±1, but it must be in cycles per field of view: from −n/2 to n/2 for n pixels.",
    })
  }
  const scan = samplesLast(given)
  const lead = scan.data.shape.slice(0, -samples.length)
  const each = Op.nufft(image, {
    trajectory: reshape(trajectory, [...samples, trajectory.shape.at(-1)!]),
    accuracy: ACCURACY,
  })
  const shape = [...lead.slice(1), ...image]
  return {
    scan,
    shape,
    spatialAxes: allAxes(shape).slice(-image.length),
    transform: Op.compose(Op.mask(scan.mask, scan.data.shape), Op.kron(Op.identity(lead), each)),
  }
}

/** Maps from the densely sampled center, which least squares first brings onto the grid. */
export function* mapsOffGrid({ scan, spatialAxes, transform }: OffGrid): Work<Vec> {
  const { x } = yield* solving(request({ A: transform, b: scan.data }, { method: "gcgls", maxIterations: 15 }))
  const kspace = yield* applying(Op.fourier(x.shape, { axes: spatialAxes.map((axis) => axis + 1) }), x)
  return yield* estimatingMaps(kspace, { axes: spatialAxes })
}

export function* encodingOffGrid(
  { scan, shape, spatialAxes, transform }: OffGrid,
  maps: Vec | undefined,
  noise: Noise | undefined,
): Work<Encoding> {
  const b = yield* whitened(scan.data, noise?.coilCovariance)
  const A = Op.compose(transform, toCoils(shape, maps && (yield* whitened(maps, noise?.coilCovariance))))
  return { problem: { A, b, C: covarianceOf(b.shape, varianceOfMeans(scan)) }, spatialAxes }
}
