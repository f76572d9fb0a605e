/** How the weights are kept finite where a group's norm is zero. */
import type { CompiledTerm, Smoothing } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Model } from "../problem/model.ts"

export interface Smoother {
  /** One for each term. */
  current(): ReadonlyArray<Smoothing>
  /** Learns the objective and how much it fell. Gives about how much of it the smoothing may still cause. */
  review(objective: number, decrease: number): number
}

/** The papers' ε: added to t^(2−p) in IRLS, and `inside`, to t², in FIRLS. */
export const fixedEpsilon = (terms: ReadonlyArray<CompiledTerm>, ε: number, inside: boolean): Smoother => ({
  current: () =>
    terms.map(({ p }) => (inside || p === undefined ? { inside: ε, outside: 0 } : { inside: 0, outside: ε })),
  review: () => 0,
})

/** The first δ, as a share of the typical norm. A slow start finds better minima without convexity, and would undo a warm one. */
const FIRST_SHARE = { warm: 0.01, convex: 0.3, otherwise: 1 }
/** δ is halved once its bias exceeds this many times the last decrease: the smoothed problem is then as good as solved. */
const BIAS_PER_DECREASE = 8
/** A δ of fewer units of rounding would weigh the noise in Fx. */
const LEAST_SHARE = 1e4

/** Smooths below a norm δ that starts at the scale of a rough image, and shrinks with the progress. */
export const shrinkingDelta = (
  { plan, penalty }: Model,
  terms: ReadonlyArray<CompiledTerm>,
  rough: Buffer,
  { warm, tolerance }: { readonly warm: boolean; readonly tolerance: number },
): Smoother => {
  const typical = (z: Buffer, count: number): number => Math.sqrt(blas.squaredNorm(plan, z) / count)
  const fallback = typical(rough, rough.length) || 1
  const norms = terms.map((term) => term.withCoefficients(rough, (z) => typical(z, term.groupCount)) || fallback)
  let share = FIRST_SHARE[warm ? "warm" : penalty.convex ? "convex" : "otherwise"]
  const canShrink = (): boolean => share > LEAST_SHARE * plan.epsilon
  return {
    current: () => norms.map((norm) => ({ inside: (share * norm) ** 2, outside: 0 })),
    review(objective, decrease) {
      const bias = terms.reduce(
        (sum, { term: { tau }, potential: { value }, groupCount }, k) =>
          sum + tau * groupCount * (value(share * norms[k]) - value(0)),
        0,
      )
      if (bias > Math.max(BIAS_PER_DECREASE * decrease, (tolerance / 2) * objective) && canShrink()) share /= 2
      return canShrink() ? bias : 0
    },
  }
}
