import { type BuiltIn, exponentOf, parametersOf, type Potential } from "./potential.ts"

const STEPS = 60
const PRECISION = 1e-14

/** The root of t·(1 + λ·weight(t)) = s where that rises with t, by false position with the Illinois rule. */
const convexRoot = (weight: Potential["weight"], s: number, lambda: number): number => {
  const excess = (t: number): number => t * (1 + lambda * weight(t)) - s
  let [low, high] = [PRECISION * s, s]
  let [below, above, side] = [excess(low), excess(high), 0]
  if (below >= 0) return 0
  for (let step = 0; step < STEPS; step++) {
    const t = (low * above - high * below) / (above - below)
    const miss = excess(t)
    if (Math.abs(miss) <= PRECISION * s) return t
    if (miss < 0) [low, below, above, side] = [t, miss, side < 0 ? above / 2 : above, -1]
    else [high, above, below, side] = [t, miss, side > 0 ? below / 2 : below, 1]
  }
  return (low + high) / 2
}

/** The t ≥ 0 that minimizes ½(t − s)² + λφ(t). */
export const shrunkNorm = (
  { value, weight, convex }: Potential,
  builtIn: BuiltIn | undefined,
  s: number,
  lambda: number,
): number => {
  if (builtIn?.name === "huber") return Math.max(s - lambda, s / (1 + lambda / builtIn.delta))
  if (builtIn?.name === "power" && builtIn.p === 1) return Math.max(0, s - lambda)
  if (convex) return convexRoot(weight, s, lambda)
  // Reweighting falls to the largest local minimum, which then competes with zero.
  let t = s
  for (let step = 0, before = Infinity; step < STEPS && before - t > PRECISION * s && t > PRECISION * s; step++) {
    before = t
    t = s / (1 + lambda * weight(t))
  }
  return (t - s) ** 2 / 2 + lambda * value(t) < (s * s) / 2 + lambda * value(0) ? t : 0
}

export const shrinksInClosedForm = (potential: Potential): boolean =>
  exponentOf(potential) === 1 || parametersOf(potential)?.name === "huber"
