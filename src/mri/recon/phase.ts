/** The smooth phase of an image, which the default priors take out. */
import { applying } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { drafting } from "../../solver/run/solve.ts"
import { abs, add, conjugate, multiply, norm, reciprocal, scalar } from "../../vector/arithmetic.ts"
import { alongAxis, roll, stack } from "../../vector/axes.ts"
import type { Shape } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"

/** The deviation of the Gaussian that smooths the phase, as a share of the field of view. */
const PHASE_BLUR = 1 / 25
/** A phase is steep where following it leaves this many times as much of the image's power after the blur. */
const STEEP = 2
const UNWRAPPING_STEPS = 30

/** A periodic Gaussian blur with the given deviations in pixels. */
export const blur = (shape: Shape, axes: ReadonlyArray<number>, deviation: (axis: number) => number): Op.Operator => {
  const gains = axes.map((axis) => {
    const n = shape[axis]
    return alongAxis(
      new Float64Array(n).map((_, k) => Math.exp(-2 * ((Math.PI * deviation(axis) * (k - (n >> 1))) / n) ** 2)),
      axis,
      shape.length,
    )
  })
  const F = Op.fourier(shape, { axes })
  return Op.compose(Op.adjoint(F), Op.diag(gains.reduce(multiply, scalar(1)), shape), F)
}

const smoothing = (shape: Shape, axes: ReadonlyArray<number>): Op.Operator =>
  blur(shape, axes, (axis) => PHASE_BLUR * shape[axis])

const unitPhase = ({ shape, re, im = allocate(re.length) }: Vec): Vec => {
  const [cosines, sines] = [allocate(re.length), allocate(re.length)]
  for (let i = 0; i < re.length; i++) {
    const size = Math.sqrt(re[i] * re[i] + im[i] * im[i])
    cosines[i] = size ? re[i] / size : 1
    sines[i] = size ? im[i] / size : 0
  }
  return new Vec(shape, cosines, sines)
}

/** Blurring a steep phase biases it, so what remains is blurred once more. */
export function* smoothPhase(x: Vec, axes: ReadonlyArray<number>): Work<Vec> {
  const smooth = smoothing(x.shape, axes)
  const rough = unitPhase(yield* applying(smooth, x))
  return multiply(rough, unitPhase(yield* applying(smooth, multiply(x, conjugate(rough)))))
}

/**
 * A phase that is smooth, but too steep to survive a blur, as a swept pulse leaves it. Its slopes do survive one, as the
 * angles between neighbors, and least squares sums them up. Undefined where it would not help.
 */
export function* steepPhase(x: Vec, axes: ReadonlyArray<number>): Work<Vec | undefined> {
  const [{ shape }, smooth] = [x, smoothing(x.shape, axes)]
  const kept = function* (v: Vec): Work<number> {
    return norm(yield* applying(smooth, v)) ** 2
  }
  const before = yield* kept(x)
  // No phase can leave more than the magnitude does.
  if (axes.length === 0 || !((yield* kept(abs(x))) > STEEP * before)) return undefined
  const neighbors: Array<Vec> = []
  for (const axis of axes) {
    const next = roll(
      x,
      shape.map((n, each) => (each === axis ? n - 1 : 0)),
    )
    neighbors.push(yield* applying(smooth, multiply(x, conjugate(next))))
  }
  const turns = stack(neighbors)
  const largest = abs(turns).re.reduce((a, b) => Math.max(a, b))
  const weights = new Vec(
    turns.shape,
    abs(turns).re.map((size) => Math.sqrt(size / largest) + 0.01),
  )
  const slopes = new Vec(
    turns.shape,
    turns.re.map((re, at) => Math.atan2(turns.im?.[at] ?? 0, re)),
  )
  const problem = {
    A: Op.compose(Op.diag(weights), Op.gradient(shape, { axes, boundary: "neumann" })),
    b: multiply(weights, slopes),
  }
  const eigenvalues = axes
    .map((axis) =>
      alongAxis(
        allocate(shape[axis]).map((_, k, { length }) => 2 - 2 * Math.cos((Math.PI * k) / length)),
        axis,
        shape.length,
      ),
    )
    .reduce(add, scalar(1e-4))
  const cosines = Op.dct(shape, { axes })
  const preconditioner = Op.compose(Op.adjoint(cosines), Op.diag(reciprocal(eigenvalues), shape), cosines)
  const { x: angles } = yield* drafting(problem, {
    method: "gcgls",
    preconditioner,
    maxIterations: UNWRAPPING_STEPS,
    tolerance: 1e-3,
  })
  const phase = new Vec(shape, angles.re.map(Math.cos), angles.re.map(Math.sin))
  const after = yield* kept(multiply(x, conjugate(phase)))
  // In noise the slopes are chance, and following them gathers a little power too.
  return after > STEEP * before && after - before > 0.05 * norm(x) ** 2 ? phase : undefined
}
