/** A scan as an inverse problem. */
import { applying, applyingToEach } from "../../operator/core/apply.ts"
import { coils } from "../../operator/kinds/coils.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Problem } from "../../solver/problem/problem.ts"
import { broadcast, multiply } from "../../vector/arithmetic.ts"
import { alongAxis, range } from "../../vector/axes.ts"
import type { Shape } from "../../vector/shape.ts"
import { reshape, Vec } from "../../vector/vec.ts"
import type { Noise } from "../noise/noise-model.ts"
import { offResonance, type OffResonanceOptions } from "../models/off-resonance.ts"
import { anyCoil } from "../scan/measured.ts"
import { fullAxes, type Scan } from "../scan/scan.ts"

export interface Encoding {
  readonly problem: Problem
  /** The axes of the image along which neighbors are neighbors in space. */
  readonly spatialAxes: ReadonlyArray<number>
  /** The relative variance of the noise at each pixel, where it varies. It broadcasts to the image. */
  readonly variances?: Vec | undefined
  /** As they are in the problem, after whitening. */
  readonly maps?: Vec | undefined
  /** Whether every sample was measured alike, so that the data term does not couple any pixels. */
  readonly complete?: boolean
  /** The axes along which the data term does not couple pixels, and the problem for a range of one. */
  readonly separable?: {
    readonly axes: ReadonlyArray<number>
    part(axis: number, start: number, end: number): Encoding
  }
}

/** The parts of a Cartesian model. All but `data` and `maps` have the rank of the image and broadcast to it. */
interface Cartesian {
  readonly data: Vec
  readonly maps: Vec | undefined
  readonly mask: Vec
  readonly inKSpace: Vec | undefined
  readonly inImage: Vec | undefined
  readonly transformed: ReadonlyArray<number>
  /** A readout among those, whose noise has a color. The data and the model are transformed back along it. */
  readonly readout: ReadonlyArray<number>
  readonly spatialAxes: ReadonlyArray<number>
}

/** Image → [coils, …image] */
export const toCoils = (shape: Shape, maps: Vec | undefined): Op.Operator =>
  maps ? coils(broadcast(maps, [maps.shape[0], ...shape])) : Op.reshape(shape, [1, ...shape])

/** 1 at the pixels that some coil sees, unless that is all of them. */
export const seenByCoils = (maps: Vec | undefined): Vec | undefined => {
  const seen = maps && anyCoil(maps)
  return seen?.re.includes(0) ? seen : undefined
}

export const covarianceOf = (shape: Shape, ...variances: ReadonlyArray<Vec | undefined>): Op.Operator | undefined => {
  const given = variances.filter((part) => part !== undefined)
  return given.length ? Op.diag(given.reduce(multiply), shape) : undefined
}

/** The variance of a mean falls with its count. */
export const varianceOfMeans = ({ averages }: Scan): Vec | undefined =>
  averages &&
  new Vec(
    averages.shape,
    averages.re.map((count) => (count > 0 ? 1 / count : 1)),
  )

const assemble = (model: Cartesian): Encoding => {
  const { data, maps, mask, inKSpace, inImage, transformed, readout, spatialAxes } = model
  const shape = data.shape.slice(1)
  const F = Op.fourier(data.shape, { axes: transformed.map((axis) => axis + 1) })
  // One coil needs no axis, and without it the algebra sees that a transform diagonalizes AᴴA.
  const plain = Op.compose(Op.mask(mask, shape), Op.fourier(shape, { axes: transformed }))
  const [sampled, b] = maps
    ? [Op.compose(Op.mask(mask, data.shape), F, toCoils(shape, maps)), data]
    : [plain, reshape(data, shape)]
  const back = Op.fourier(b.shape, { axes: readout.map((axis) => axis - shape.length) })
  const A = readout.length ? Op.compose(Op.adjoint(back), sampled) : sampled
  const part = (axis: number, start: number, end: number): Encoding => {
    const cut = (v: Vec, lead = 0): Vec => (v.shape[axis + lead] > 1 ? range(v, axis + lead, start, end) : v)
    return assemble({
      ...model,
      data: cut(data, 1),
      maps: maps && cut(maps, 1),
      mask: cut(mask),
      inKSpace: inKSpace && cut(inKSpace),
      inImage: inImage && cut(inImage),
    })
  }
  const axes = shape.flatMap((_, axis) => (transformed.includes(axis) ? [] : [axis]))
  return {
    problem: { A, b, C: covarianceOf(b.shape, inKSpace, inImage) },
    spatialAxes,
    variances: inImage,
    maps,
    complete: transformed.length === 0 && !mask.re.includes(0) && (inKSpace?.re.length ?? 1) === 1,
    separable: { axes, part },
  }
}

const colorValues = ({ shape }: Scan, noise: Noise | undefined): Vec | undefined =>
  noise?.color && alongAxis(noise.color.variances.re, noise.color.axis, shape.length)

/** The fully sampled axes are transformed once, beforehand. That saves their FFTs, and makes colored noise diagonal. */
export function* cartesian(scan: Scan, maps: Vec | undefined, noise: Noise | undefined): Work<Encoding> {
  const { data, axes, mask, shape } = scan
  const full = fullAxes(scan)
  const readout = noise?.color && !full.includes(noise.color.axis) ? [noise.color.axis] : []
  const hybrid = [...full, ...readout]
  return assemble({
    data: hybrid.length ? yield* applyingToEach(Op.adjoint(Op.fourier(shape, { axes: hybrid })), data) : data,
    readout,
    maps,
    mask,
    inKSpace: varianceOfMeans(scan),
    inImage: colorValues(scan, noise),
    transformed: axes.filter((axis) => !full.includes(axis) && shape[axis] > 1),
    spatialAxes: axes,
  })
}

export function* inUnevenField(
  scan: Scan,
  maps: Vec | undefined,
  noise: Noise | undefined,
  field: Omit<OffResonanceOptions, "axes">,
): Work<Encoding> {
  const { data, axes, mask, shape } = scan
  const E = Op.compose(
    Op.mask(mask, data.shape),
    Op.kron(Op.identity([data.shape[0]]), offResonance({ ...field, axes })),
    toCoils(shape, maps),
  )
  const toHybrid = Op.adjoint(Op.fourier(data.shape, { axes: noise?.color ? [noise.color.axis + 1] : [] }))
  const b = yield* applying(toHybrid, data)
  const variances = colorValues(scan, noise)
  return {
    problem: { A: Op.compose(toHybrid, E), b, C: covarianceOf(b.shape, varianceOfMeans(scan), variances) },
    spatialAxes: axes,
    variances,
    maps,
  }
}
