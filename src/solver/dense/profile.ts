/** What Newton's method and duality need of a convex potential beyond its value and weight. */
import { guarded } from "../../penalty/guarded.ts"
import { parametersOf, type Potential } from "../../penalty/potential.ts"

export interface Profile {
  /** φ(0) */
  readonly least: number
  /** φ(t) − φ(0) */
  readonly value: (t: number) => number
  /** φ′(t) / t */
  readonly weight: (t: number) => number
  /** 1 − φ″(t) / weight(t): 0 where φ is a parabola, and 1 where it is straight. */
  readonly straightness: (t: number) => number
  /** The largest slope. */
  readonly steepest: number
  /** At least the greatest s·t − value(t), for s up to `steepest`. The search for that t starts at `near`. */
  readonly conjugate: (s: number, near: number) => number
}

const ABSOLUTE: Profile = {
  least: 0,
  value: (t) => t,
  weight: (t) => 1 / t,
  straightness: () => 1,
  steepest: 1,
  conjugate: () => 0,
}

const FAR = 1e100

const sampled = (potential: Potential): Profile => {
  const { value: raw, weight } = guarded(potential)
  const least = raw(0)
  const slope = (t: number): number => t * weight(t)
  const farSlope = (): number => {
    // A potential that overflows so far out is not thereby wrong.
    try {
      return slope(FAR) || Infinity
    } catch {
      return Infinity
    }
  }
  return {
    least,
    value: (t) => raw(t) - least,
    weight,
    straightness: (t) => {
      const measured = Math.log(weight(t * (1 - 1e-4)) / weight(t * (1 + 1e-4))) / Math.log((1 + 1e-4) / (1 - 1e-4))
      return measured > 1 - 1e-10 ? 1 : Math.max(measured || 0, 0)
    },
    steepest: farSlope(),
    conjugate: (s, near) => {
      // The slope of a straight part is known only to rounding.
      const wanted = s * (1 - 4 * Number.EPSILON)
      let [low, high] = [0, near || 1 / FAR]
      for (; slope(high) < wanted; high *= 4) {
        if (high > FAR) return Infinity
        low = high
      }
      let excess = wanted - (low && slope(low))
      for (let k = 0; k < 60 && excess * (high - low) > Number.EPSILON * s * high; k++) {
        const middle = (low + high) / 2
        const short = wanted - slope(middle)
        if (short > 0) [low, excess] = [middle, short]
        else high = middle
      }
      return s * low - (raw(low) - least) + excess * (high - low)
    },
  }
}

export const profileOf = (potential: Potential): Profile => {
  const parameters = parametersOf(potential)
  const { value, weight } = potential
  if (parameters?.name === "huber") {
    const { delta } = parameters
    const conjugate = (s: number): number => (delta * s * s) / 2
    return { least: 0, value, weight, straightness: (t) => (t > delta ? 1 : 0), steepest: 1, conjugate }
  }
  if (parameters?.name !== "power") return sampled(potential)
  const { p } = parameters
  if (p === 1) return ABSOLUTE
  const q = p / (p - 1)
  return { least: 0, value, weight, straightness: () => 2 - p, steepest: Infinity, conjugate: (s) => s ** q / q }
}
