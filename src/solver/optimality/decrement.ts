/** How much of the objective a residual s of the optimality conditions stands for: ½sᴴM⁻¹s. */
import * as blas from "../../runtime/machine/blas.ts"
import { type Buffer, type Plan, using } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { rangeOf } from "../estimate/lanczos.ts"
import type { Bounds } from "../problem/constraint.ts"
import type { Model } from "../problem/model.ts"
import type { Metric, Sizes } from "./metric.ts"

const sizeAt = (sizes: Sizes, j: number): number => sizes[sizes.length > 1 ? j : 0]

/** A cosine of fewer units of rounding is noise. */
const ROUNDING = 8
/** The remainder is an estimate, so while steps are left it must be this many times too small to matter. */
const MARGIN = 30

/** A penalty may leave directions to the data, as a gradient leaves the mean. So it counts no higher than the data does. */
const trustIn = ({ ofData, ofPenalty }: Metric): number => {
  if (!ofData.some(Boolean)) return 1
  let [sum, count] = [0, 0]
  for (let j = 0; j < Math.max(ofData.length, ofPenalty.length); j++) {
    if (!(sizeAt(ofPenalty, j) > 0)) continue
    sum += Math.min(1, sizeAt(ofData, j) / sizeAt(ofPenalty, j))
    count++
  }
  return Math.max(Number.EPSILON, count && sum / count)
}

/**
 * What CG has not found yet. An unknown that the penalty holds has at least that curvature. For the others nothing is
 * known, and the test is LSQR's: the cosine between the columns and the residual, not its square.
 */
const remainderFor = (plan: Plan, metric: Metric, height: number): ((s: Buffer) => number) => {
  const [{ ofData, ofPenalty }, trust] = [metric, trustIn(metric)]
  const byCosine = (squares: number): number =>
    height * Math.max(0, Math.sqrt(squares / (2 * height)) - ROUNDING * plan.epsilon)
  const [even, mostData] = [ofPenalty.length === 1 ? trust * ofPenalty[0] : 0, rangeOf(ofData).largest]
  return (s) => {
    // Where the penalty holds all unknowns alike, one sum on the kernels mostly settles it.
    const squares = blas.squaredNorm(plan, s)
    if (even > 0 && squares / (2 * even) <= byCosine(squares / (mostData + even))) return squares / (2 * even)
    let [held, free, all] = [0, 0, 0]
    for (const plane of blas.planesOf(s)) {
      const values = plan.reals(s[plane], s.length)
      for (let j = 0; j < values.length; j++) {
        const square = values[j] * values[j]
        const data = sizeAt(ofData, j)
        const penalty = trust * sizeAt(ofPenalty, j)
        if (penalty > 0) held += square / penalty
        else if (data > 0) free += square / data
        if (data + penalty > 0) all += square / (data + penalty)
      }
    }
    return Math.min(held / 2 + byCosine(free), byCosine(all))
  }
}

/** Takes out of s what the bounds hold back, marks those entries with 0 in `free`, and returns the slack. */
const holdAtBounds = (plan: Plan, metric: Metric, { lower, upper }: Bounds, buffers: ReadonlyArray<Buffer>): number => {
  const [point, slope, marks] = buffers.map(({ re, length }) => plan.reals(re, length))
  const rounded = plan.precision === "float32" ? Math.fround : Number
  let slack = 0
  for (let j = 0; j < slope.length; j++) {
    const room = Math.abs(point[j] - rounded(sizeAt(slope[j] > 0 ? lower : upper, j)))
    const held = Math.abs(slope[j]) > room * (sizeAt(metric.ofData, j) + sizeAt(metric.ofPenalty, j))
    if (held) slack += Math.abs(slope[j]) * room
    if (held) slope[j] = 0
    marks[j] = Number(!held)
  }
  return slack
}

export interface Search {
  /** The objective above its least conceivable value. */
  readonly height: number
  /** It stops once the result is clearly above or below this. */
  readonly allowed: number
  readonly maxSteps: number
}

/** Estimates it by CG with the diagonal as preconditioner, and a remainder. It uses s up. */
export const decrement = (model: Model, metric: Metric, x: Buffer, s: Buffer, search: Search): Work<number> =>
  using(model.plan.branch(), function* (plan) {
    const { addScaled, combine, dot, multiply } = blas.on(plan)
    const [{ feasible, columns }, { height, allowed, maxSteps }] = [model, search]
    const remainder = remainderFor(plan, metric, height)
    const free = feasible.bounds ? plan.realVector(columns) : undefined
    let found = free ? holdAtBounds(plan, metric, feasible.bounds!, [x, s, free]) : 0
    let rest = remainder(s)
    const decided = (): boolean => found > allowed || found + MARGIN * rest <= allowed
    if (decided()) return found + rest

    const [p, Mp] = [plan.vector(columns), plan.vector(columns, false)]
    const uneven = metric.ofData.length > 1 || metric.ofPenalty.length > 1
    const gains = uneven ? plan.realVector(columns) : undefined
    const values = gains && plan.reals(gains.re, columns)
    for (let j = 0; values && j < columns; j++) {
      const size = sizeAt(metric.ofData, j) + sizeAt(metric.ofPenalty, j)
      values[j] = size && 1 / size
    }
    for (let k = 0, γBefore = 0; k < maxSteps && !decided(); k++) {
      if (gains) multiply(Mp, gains, s)
      const z = gains ? Mp : s
      const γ = dot(s, z)
      combine(p, 1, z, γBefore && γ / γBefore, p)
      yield* metric.apply(p, Mp)
      feasible.restrict(Mp)
      if (free) multiply(Mp, free, Mp)
      const α = γ / dot(p, Mp)
      if (!(α > 0 && α < Infinity)) break
      addScaled(s, -α, Mp)
      ;[found, rest, γBefore] = [found + (α * γ) / 2, remainder(s), γ]
      yield
    }
    return found + rest
  })
