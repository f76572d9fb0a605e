import type { Plan, Run } from "../../runtime/machine/plan.ts"
import { openPlan, using } from "../../runtime/machine/plan.ts"
import { cached, type Work } from "../../runtime/machine/work.ts"
import { axisTransform, fastLength } from "../../runtime/transform/fft.ts"
import { fourierFilter } from "../../runtime/transform/fourier-filter.ts"
import { broadcast } from "../../vector/arithmetic.ts"
import { allAxes, axisView, offsetsOf, type Shape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { chain, compile } from "../core/compile.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { columnsOf, Operator, rowsOf, type Stage, type Traits, type Use } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"

/** The weights, times the phases that move the image by `shifts` pixels. */
const shifted = (weights: Float64Array, trajectory: Vec, shape: Shape, shifts: ReadonlyArray<number>): Vec => {
  const [re, im, frequencies, rank] = [allocate(weights.length), allocate(weights.length), trajectory.re, shape.length]
  for (let point = 0; point < weights.length; point++) {
    let turns = 0
    for (let axis = 0; axis < rank; axis++)
      turns += ((frequencies[point * rank + axis] % shape[axis]) * shifts[axis]) / shape[axis]
    re[point] = weights[point] * Math.cos(2 * Math.PI * turns)
    im[point] = weights[point] * Math.sin(2 * Math.PI * turns)
  }
  return new Vec([weights.length], re, im)
}

/** Aᴴ·diag(weights)·A for a non-uniform transform A: a convolution, done on a grid twice as large. */
export class Toeplitz extends Operator {
  readonly _tag = "toeplitz"
  private readonly grid: Shape
  readonly eigenvalues = cached(() => using(openPlan(true), (plan) => this.embedded(plan)))

  constructor(
    private readonly transform: Operator,
    private readonly trajectory: Vec,
    readonly weights: Vec,
  ) {
    super(transform.domain, transform.domain)
    this.grid = this.domain.map((n) => fastLength(2 * n - 1))
  }
  get parameters(): object {
    return { transform: this.transform, weights: this.weights }
  }
  formula(): Formula {
    return leaf("toeplitz", this.domain)
  }
  override get traits(): Traits {
    return { shiftInvariant: true }
  }
  protected infer(): Partial<Structure> {
    return { hermitian: true, positiveSemidefinite: this.weights.re.every((weight) => weight >= 0) }
  }

  /** Each axis is padded only as it is transformed, so no line of zeros ever is. */
  override *compile(plan: Plan, use: Use): Work<Run> {
    const { domain, grid } = this
    const last = domain.length - 1
    const paddedUpTo = (axis: number): Shape => domain.map((n, k) => (k < axis ? grid[k] : n))
    const along = (axis: number, inverse: boolean): Stage => ({
      run: axisTransform(plan, axisView(paddedUpTo(axis + 1), axis), {
        centered: false,
        inverse,
        gain: inverse ? 1 / grid[axis] : 1,
        held: inverse ? [grid[axis], domain[axis]] : [domain[axis], grid[axis]],
      }),
      size: sizeOf(paddedUpTo(inverse ? axis : axis + 1)),
      inPlace: false,
    })
    const factors = yield* this.eigenvalues()
    const run = fourierFilter(plan, {
      shape: grid,
      axis: last,
      centered: false,
      factors,
      conjugate: false,
      held: domain[last],
    })
    const others = allAxes(domain).slice(0, last)
    return chain(plan, use, [
      ...others.map((axis) => along(axis, false)),
      { run, size: sizeOf(paddedUpTo(last)), inPlace: true },
      ...others.toReversed().map((axis) => along(axis, true)),
    ])
  }

  /**
   * The eigenvalues of the circulant on the grid. The adjoint gives the lags one image-sized tile at a time.
   * Those below 0 along the first axis are conjugates of the others, and taking the real part at the end adds them.
   */
  private *embedded(plan: Plan): Work<Vec> {
    const { domain, grid, transform } = this
    const [size, strides] = [columnsOf(this), stridesOf(grid)]
    const [samples, tile, lags] = [plan.vector(rowsOf(transform)), plan.vector(size), plan.vector(sizeOf(grid))]
    const adjoint = yield* compile(plan, transform, true)
    const weights = broadcast(this.weights, transform.codomain).re
    for (let corner = 0; corner < 2 ** (domain.length - 1); corner++) {
      const negative = domain.map((_, axis) => axis > 0 && (corner >> (axis - 1)) % 2 === 1)
      const firsts = domain.map((n, axis) => (negative[axis] ? 1 - n : 0))
      const shifts = firsts.map((first, axis) => first + (domain[axis] >> 1))
      plan.write(samples, shifted(weights, this.trajectory, domain, shifts))
      adjoint(samples, tile)
      const lengths = domain.map((n, axis) => (negative[axis] ? n - 1 : n))
      const start = firsts.reduce((at, first, axis) => at + strides[axis] * (first && first + grid[axis]), 0)
      const [sources, targets] = [offsetsOf(lengths, stridesOf(domain)), offsetsOf(lengths, strides)]
      for (const plane of ["re", "im"] as const) {
        const [from, to] = [plan.doubles(tile[plane], size), plan.doubles(lags[plane], lags.length)]
        for (let k = 0; k < sources.length; k++)
          to[start + targets[k]] = (targets[k] < strides[0] ? 1 : 2) * from[sources[k]]
      }
      yield
    }
    for (const axis of allAxes(grid)) {
      const gain = axis ? 1 : size ** -0.5
      axisTransform(plan, axisView(grid, axis), { centered: false, inverse: false, gain })(lags, lags)
      yield
    }
    return new Vec(grid, plan.doubles(lags.re, lags.length).slice())
  }
}
