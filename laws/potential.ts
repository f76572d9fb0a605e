/** IRLS descends only if the weight at s gives a parabola that touches the potential there and lies above it elsewhere. */
import fc from "fast-check"
import type { Penalty } from "../src/index.ts"
import { atMost, brief, fail, type Law, law } from "./law.ts"
import { rounding } from "./rounding.ts"
import { checkSetting } from "./settings.ts"

export interface PotentialOptions {
  /** Where the potential bends, such as Huber's δ; 1 by default. Norms from 1e-4 to 1e4 times this are tried. */
  readonly scale?: number
}

/** The laws of a potential φ and its weight w. */
export const potential = (given: Penalty.Potential, { scale = 1 }: PotentialOptions = {}): ReadonlyArray<Law> => {
  const { value, weight, convex, name = "custom" } = given
  checkSetting("scale", scale, "a finite number above 0", scale > 0 && scale < Infinity)
  const norms = fc.noBias(fc.integer({ min: -400, max: 400 })).map((k) => scale * 10 ** (k / 100))
  // A weight that is only slightly off crosses the potential close to s.
  const near = fc.tuple(norms, fc.constantFrom(1, -1), fc.integer({ min: 1, max: 6 }))
  const pairs = fc.oneof(
    fc.record({ s: norms, t: fc.oneof(fc.constant(0), norms, norms) }, { noNullPrototype: true }),
    near.map(([s, sign, digits]) => ({ s, t: s * (1 + sign * 10 ** -digits) })),
  )
  // Formulas such as √(1 + t²) − 1 round at the size of φ(scale), however small t is.
  const noise = (...terms: Array<number>): number =>
    rounding(1) * [value(scale), ...terms].reduce((sum, term) => sum + Math.abs(term), 0)
  const holds = (title: string, check: (s: number, t: number) => void): Law =>
    law(title, pairs, ({ s, t }) => check(s, t), `the potential "${name}"`)

  const chord = holds("φ is convex, as it claims", (s, t) =>
    atMost(
      "the height of φ above its chord",
      value((s + t) / 2) - (value(s) + value(t)) / 2,
      noise(value(s), value(t)),
    ),
  )
  return [
    holds("φ is finite and never falls", (s, t) => {
      const [low, high] = [value(Math.min(s, t)), value(Math.max(s, t))]
      atMost("|φ|", Math.abs(low) + Math.abs(high), Number.MAX_VALUE)
      atMost("the fall of φ", low - high, noise(low, high))
    }),
    // A constant obeys the other laws, and a huge one hides any weight in its rounding.
    holds("φ is not constant", () => {
      const [low, high] = [value(0), value(1e4 * scale)]
      if (Math.abs(high - low) <= noise(low, high) && Number.isFinite(high - low))
        fail(`φ is ${brief(low)} both at 0 and at ${brief(1e4 * scale)}, so it penalizes nothing`)
    }),
    holds("the weight majorizes φ", (s, t) => {
      const w = weight(s)
      atMost("|w(s)|", Math.abs(w), Number.MAX_VALUE)
      const excess = value(t) - value(s) - (w * (t - s) * (t + s)) / 2
      atMost("φ(t) − φ(s) − w(s)·(t² − s²)/2", excess, noise(value(s), value(t), w * (s * s + t * t)))
    }),
    ...(convex ? [chord] : []),
  ]
}
