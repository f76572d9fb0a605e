/** The kinds of convex function that a dense problem sums. Each owns a run of rows, with values u and multipliers y. */
import type { Metric } from "./metric.ts"

export interface Term {
  /** The first row of each part that may end up at a corner, and the end of the last. Empty if the term is smooth. */
  readonly corners: ReadonlyArray<number>
  /** The value above its least, without smoothing. A constraint has 0. */
  value(u: Float64Array): number
  /** Rounds the corners, at a cost of about μ each. */
  smooth(μ: number, u: Float64Array): void
  /** Writes the gradient of the smoothed term. */
  gradient(u: Float64Array, out: Float64Array): void
  /** Writes its curvature. The multipliers foresee where a corner will bind, which allows long steps. */
  curvature(u: Float64Array, y: Float64Array, out: Metric): void
  /** The largest multiple of du that stays in the domain. */
  reach(u: Float64Array, du: Float64Array): number
  /** The largest multiple of y, up to 1, at which the conjugate is finite. */
  dualReach(y: Float64Array): number
  /** value(u) + conjugate(y) − y·u */
  gap(u: Float64Array, y: Float64Array): number
}

/** ½ Σ weight·u² */
export class Squares implements Term {
  readonly corners = []

  constructor(
    readonly first: number,
    readonly weights: ReadonlyArray<number>,
  ) {}

  value(u: Float64Array): number {
    const { first, weights } = this
    let sum = 0
    for (let k = 0; k < weights.length; k++) sum += weights[k] * u[first + k] * u[first + k]
    return sum / 2
  }

  smooth(): void {}

  gradient(u: Float64Array, out: Float64Array): void {
    const { first, weights } = this
    for (let k = 0; k < weights.length; k++) out[first + k] = weights[k] * u[first + k]
  }

  curvature(_u: Float64Array, _y: Float64Array, out: Metric): void {
    const { first, weights } = this
    for (let k = 0; k < weights.length; k++) out.scales[first + k] = Math.sqrt(weights[k])
  }

  reach(): number {
    return Infinity
  }

  dualReach(): number {
    return 1
  }

  gap(u: Float64Array, y: Float64Array): number {
    const { first, weights } = this
    let sum = 0
    for (let k = 0; k < weights.length; k++) sum += weights[k] * (u[first + k] - y[first + k] / weights[k]) ** 2
    return sum / 2
  }
}

/** u = 0, approached through squares whose weights the caller raises. */
export class Equations extends Squares {
  override value(): number {
    return 0
  }

  /** Never negative, or equations that disagree by rounding would raise the bound without limit. */
  override gap(u: Float64Array, y: Float64Array): number {
    return Math.max(
      0,
      this.weights.reduce((sum, _, k) => sum - y[this.first + k] * u[this.first + k], 0),
    )
  }
}

/** The least share of its curvature on the central path that a corner keeps, whatever its multiplier says. */
export const LEAST_CURVATURE = 0.1

/** u ≥ 0, by a logarithmic barrier. It fades beyond `far`, or it would drive u out where the minimizers have no end. */
export class Signs implements Term {
  readonly corners: ReadonlyArray<number>
  private readonly end: number
  private μ = 0

  constructor(
    private readonly first: number,
    private readonly far: ReadonlyArray<number>,
  ) {
    this.end = first + far.length
    this.corners = Array.from({ length: far.length + 1 }, (_, k) => first + k)
  }

  value(): number {
    return 0
  }

  smooth(μ: number): void {
    this.μ = μ
  }

  gradient(u: Float64Array, out: Float64Array): void {
    for (let i = this.first; i < this.end; i++)
      out[i] = this.μ && -this.μ / (u[i] * (1 + u[i] / this.far[i - this.first]))
  }

  curvature(u: Float64Array, y: Float64Array, out: Metric): void {
    for (let i = this.first; i < this.end; i++)
      out.scales[i] = Math.sqrt(Math.max(-y[i], (LEAST_CURVATURE * this.μ) / u[i]) / u[i])
  }

  reach(u: Float64Array, du: Float64Array): number {
    let reach = Infinity
    for (let i = this.first; i < this.end; i++) if (du[i] < 0) reach = Math.min(reach, -u[i] / du[i])
    return reach
  }

  dualReach(y: Float64Array): number {
    for (let i = this.first; i < this.end; i++) if (y[i] > 0) return 0
    return 1
  }

  gap(u: Float64Array, y: Float64Array): number {
    let sum = 0
    for (let i = this.first; i < this.end; i++) sum -= y[i] * u[i]
    return sum
  }
}
