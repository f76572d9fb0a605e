import type { Metric } from "./metric.ts"
import type { Profile } from "./profile.ts"
import { LEAST_CURVATURE, type Term } from "./term.ts"

export const dotOver = (a: Float64Array, b: Float64Array, from: number, to: number): number => {
  let sum = 0
  for (let i = from; i < to; i++) sum += a[i] * b[i]
  return sum
}

/** Where the barrier of the cone t ≥ r, with a width ε, puts t. */
const lifted = (r: number, ε: number): number => ε + Math.sqrt(ε * ε + r * r)

/** Σ factor·φ(‖u over a group‖). Smoothing takes the weight of φ a little beyond the norm. */
export class Norms implements Term {
  private readonly widths: Float64Array

  constructor(
    readonly corners: ReadonlyArray<number>,
    private readonly factors: ReadonlyArray<number>,
    private readonly profile: Profile,
  ) {
    this.widths = new Float64Array(factors.length)
  }

  value(u: Float64Array): number {
    return this.factors.reduce((sum, factor, g) => sum + factor * this.profile.value(this.norm(u, g)), 0)
  }

  smooth(μ: number, u: Float64Array): void {
    const { factors, widths, profile } = this
    for (let g = 0; g < factors.length; g++) {
      const r = this.norm(u, g)
      // The width solves factor·φ′(t)·width = μ, to within a few times.
      let width = widths[g] || r || 1
      for (let k = 0, settled = false; k < 40 && μ > 0 && !settled; k++) {
        const t = lifted(r, width)
        const wanted = μ / (factors[g] * t * profile.weight(t))
        settled = profile.straightness(t) === 1 ? wanted >= width / 1e3 : wanted < 2 * width && width < 2 * wanted
        width = settled ? wanted : Math.sqrt(width) * Math.sqrt(Math.min(wanted, 1e20 * width))
      }
      widths[g] = μ && width
    }
  }

  gradient(u: Float64Array, out: Float64Array): void {
    const { corners, factors, widths, profile } = this
    for (let g = 0; g < factors.length; g++) {
      const t = lifted(this.norm(u, g), widths[g])
      const weight = t && factors[g] * profile.weight(t)
      for (let i = corners[g]; i < corners[g + 1]; i++) out[i] = weight * u[i]
    }
  }

  curvature(u: Float64Array, y: Float64Array, out: Metric): void {
    const { corners, factors, widths, profile } = this
    for (let g = 0; g < factors.length; g++) {
      const r = this.norm(u, g)
      const t = lifted(r, widths[g])
      const root = t - widths[g]
      const weight = factors[g] * profile.weight(t)
      const straightness = profile.straightness(t)
      const central = 1 - straightness + (straightness * widths[g]) / root
      const foreseen = 1 - straightness * Math.max(-1, dotOver(y, u, corners[g], corners[g + 1]) / (weight * t * root))
      const radial = Math.max(foreseen, 1 - straightness, LEAST_CURVATURE * central)
      out.setGroup(corners[g], corners[g + 1], u, r, Math.sqrt(weight), Math.sqrt(radial))
    }
  }

  reach(): number {
    return Infinity
  }

  dualReach(y: Float64Array): number {
    const { steepest } = this.profile
    return this.factors.reduce((reach, factor, g) => Math.min(reach, (factor * steepest) / this.norm(y, g)), 1)
  }

  gap(u: Float64Array, y: Float64Array): number {
    const { corners, factors, profile } = this
    let sum = 0
    for (let g = 0; g < factors.length; g++) {
      const r = this.norm(u, g)
      const slope = Math.min(this.norm(y, g) / factors[g], profile.steepest)
      sum += factors[g] * (profile.value(r) + profile.conjugate(slope, r)) - dotOver(y, u, corners[g], corners[g + 1])
    }
    return sum
  }

  private norm(v: Float64Array, g: number): number {
    return Math.sqrt(dotOver(v, v, this.corners[g], this.corners[g + 1]))
  }
}
