/** What a scan shows before any calibration or solve. */
import type * as Effect from "effect/Effect"
import { applying, applyingToEach } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import { perform } from "../../solver/problem/perform.ts"
import { abs, add, broadcast, multiply, subtract } from "../../vector/arithmetic.ts"
import { alongAxis, range } from "../../vector/axes.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { Ledger } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"
import type { DetectorOptions } from "./detectors.ts"
import { mend } from "./mend.ts"
import { offGrid } from "./off-grid.ts"
import type { PrepareOptions } from "./prepare.ts"

const DENSITY_STEPS = 4

/** Both are roots of the sum of squares over the coils, with the axes of the reconstructed image. */
export interface Plain {
  readonly image: Vec
  /** Off the grid, that of the gridded images. */
  readonly kspace: Vec
}

const overCoils = (v: Vec): Vec => new Vec(v.shape.slice(1), powerOverCoils(v).map(Math.sqrt))

/** Pipe and Menon's weights for the samples. A triangle in the image is a positive kernel in k-space. */
function* gridded(given: Scan, options: PrepareOptions): Work<{ images: Vec; axes: ReadonlyArray<number> }> {
  const { scan, shape, spatialAxes: axes, transform } = offGrid(given, options.imageShape)
  const one = offGrid({ ...given, data: range(given.data, 0, 0, 1) }, options.imageShape).transform
  const triangle = axes
    .map((axis) => {
      const n = shape[axis]
      return alongAxis(
        allocate(n).map((_, k) => 1 - (2 * Math.abs(k - (n >> 1))) / (n + 1)),
        axis,
        shape.length,
      )
    })
    .reduce(multiply)
  const crowding = Op.compose(one, Op.diag(triangle, one.domain), Op.adjoint(one))
  let weights = broadcast(scan.mask, one.codomain)
  for (let step = 0; step < DENSITY_STEPS; step++) {
    const { re: sizes } = abs(yield* applying(crowding, weights))
    weights = new Vec(
      weights.shape,
      weights.re.map((weight, at) => sizes[at] && weight / sizes[at]),
    )
  }
  const grid = (data: Vec): Work<Vec> => applying(Op.adjoint(transform), multiply(data, weights))
  const first = yield* grid(scan.data)
  // The weights are too high at the center by a tenth or two. Gridding what the image leaves of the data evens that out.
  return { images: add(first, yield* grid(subtract(scan.data, yield* applying(transform, first)))), axes }
}

function* looking(stored: Vec, asked: PrepareOptions & DetectorOptions): Work<Plain> {
  const { scan, options, wanted, squeezed } = yield* mend(stored, asked, true, new Ledger())
  if (!scan.trajectory) {
    const images = yield* applyingToEach(Op.adjoint(Op.fourier(scan.shape, { axes: scan.axes })), scan.data)
    return { image: wanted(overCoils(images)), kspace: squeezed(overCoils(scan.data)) }
  }
  const { images, axes } = yield* gridded(scan, options)
  const kspace = yield* applyingToEach(Op.fourier(images.shape.slice(1), { axes }), images)
  return { image: wanted(overCoils(images)), kspace: squeezed(overCoils(kspace)) }
}

export const plainOf = (kspace: Vec, options: PrepareOptions & DetectorOptions): Effect.Effect<Plain, SolverError> =>
  perform(() => looking(kspace, options))
