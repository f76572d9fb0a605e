/** A proximal step belongs to a value if no other point does better on step·value(u) + ½‖u − v‖². */
import fc from "fast-check"
import { type Penalty, Vec } from "../src/index.ts"
import { atMost, fail, type Law, law } from "./law.ts"
import { checkSetting } from "./settings.ts"

export interface ProximalOptions {
  /** That of the vectors which the functions take; [6] by default. */
  readonly shape?: ReadonlyArray<number>
  /** Whether complex vectors are tried too. */
  readonly complex?: boolean
  /** The size of a typical entry; 1 by default. Entries and steps from a hundredth to a hundred times this are tried. */
  readonly scale?: number
}

/** A step that takes a decomposition or a root is good to about this share of its terms. */
const ACCURACY = 1e-9

const between = (u: Vec.Vec, v: Vec.Vec, share: number): Vec.Vec => Vec.add(u, Vec.scale(Vec.subtract(v, u), share))
const squaredDistance = (u: Vec.Vec, v: Vec.Vec): number => Vec.norm(Vec.subtract(u, v)) ** 2

/** The laws of a value and its proximal step, as `Penalty.proximal` takes them. */
export const proximal = (given: Penalty.Proximable, options: ProximalOptions = {}): ReadonlyArray<Law> => {
  const [{ prox, value, convex, name = "custom" }, { shape = [6], complex = false, scale = 1 }] = [given, options]
  checkSetting("scale", scale, "a finite number above 0", scale > 0 && scale < Infinity)
  const sizes = fc.noBias(fc.integer({ min: -20, max: 20 })).map((k) => scale * 10 ** (k / 10))
  const cases = fc.record(
    { seed: fc.nat(1e6), size: sizes, step: sizes, imaginary: complex ? fc.boolean() : fc.constant(false) },
    { noNullPrototype: true },
  )
  const holds = (title: string, check: (v: Vec.Vec, other: Vec.Vec, step: number) => void): Law =>
    law(
      title,
      cases,
      ({ seed, size, step, imaginary }) => {
        const [v, other] = [0, 1].map((k) => Vec.random(shape, { seed: 2 * seed + k, complex: imaginary }))
        check(Vec.scale(v, size), Vec.scale(other, size), step)
      },
      `the proximal step "${name}"`,
    )

  const wellFormed = holds("the step gives a finite vector of the same shape", (v, _, step) => {
    const u = prox(v, step)
    if (String(u?.shape) !== String(v.shape)) fail(`it gave the shape [${u?.shape}] for [${v.shape}]`)
    atMost("its norm", Vec.norm(u), Number.MAX_VALUE)
  })
  const firm = holds("the step is firmly nonexpansive, as that of a convex function is", (v, other, step) => {
    const moved = Vec.subtract(prox(v, step), prox(other, step))
    const excess = Vec.dot(moved, Vec.subtract(moved, Vec.subtract(v, other))).re
    atMost("‖Δu‖² − Re⟨Δu, Δv⟩", excess, ACCURACY * squaredDistance(v, other))
  })
  if (!value) return [wellFormed, ...(convex ? [firm] : [])]

  const least = holds("no point does better than the step", (v, other, step) => {
    const u = prox(v, step)
    // Rounding may leave a projection just outside its set.
    const own =
      value(u) < Infinity
        ? value(u)
        : value(between(u, v, -1e-12 * (1 + Vec.norm(u) / Math.sqrt(squaredDistance(u, v)))))
    atMost("the value at the step's result", Math.abs(own), Number.MAX_VALUE)
    const far = [v, other, Vec.scale(u, 0), Vec.scale(u, 2), prox(other, step), prox(v, step / 2), prox(v, 2 * step)]
    for (const rival of far.flatMap((point) => [1, 0.1, 1e-3, -1e-3].map((share) => between(u, point, share)))) {
      // With convexity the minimum is sharp: a rival loses by half its squared distance at least.
      const margin = convex ? squaredDistance(rival, u) / 2 : 0
      const [ours, theirs] = [
        step * own + squaredDistance(u, v) / 2,
        step * value(rival) + squaredDistance(rival, v) / 2,
      ]
      const what = convex ? "what a rival gains on the bound that convexity gives" : "what a rival gains"
      atMost(what, ours + margin - theirs, ACCURACY * (step * Math.abs(own) + Vec.norm(v) ** 2 + margin))
    }
  })
  return [wellFormed, least, ...(convex ? [firm] : [])]
}
