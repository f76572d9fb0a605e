import type { CompiledTerm } from "../../penalty/compiled-term.ts"
import { entryWeights } from "../../penalty/quadratic-form.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { multiply, scalar } from "../../vector/arithmetic.ts"
import { mean } from "../../vector/statistics.ts"
import { Vec } from "../../vector/vec.ts"
import { columnSquares } from "../estimate/column-sizes.ts"

/**
 * The quadratic ½zᴴDz that stands in for a term in the measure, with D = stiffness·gain² for each group. D is the term's
 * IRLS weight at a norm by which a group may still have to move, so it has the units of the problem and no others.
 */
export interface PotentialSpring {
  readonly term: CompiledTerm
  /** Multiplies each group by its gain, in place. A weight w is a change of units by the gain w^(1/p). */
  gain(z: Buffer): void
  /** For the larger of two norms: the given one, and that at which a group makes up the given share of the objective. */
  stiffness(norm: number, share: number): number
  /** The diagonal of FᴴDF over the stiffness. */
  readonly diagonal: Vec
}

/** The t at which φ(t) − φ(0) reaches a level, within a few percent; or where φ has leveled off below it. */
const normAt = (value: (t: number) => number, level: number): number => {
  const rise = (t: number): number => value(t) - value(0)
  let t = 1
  while (t > 1e-150 && rise(t) >= level) t /= 16
  while (t < 1e150 && rise(t) < level && !(rise(t) > 0 && rise(2 * t) < 1.01 * rise(t))) t *= 1.05
  return t
}

export function* potentialSpring(plan: Plan, term: CompiledTerm): Work<PotentialSpring> {
  const { tau, weights, F, grouping, parts } = term.term
  const { p = 1, potential } = term
  const gains =
    weights &&
    (p === 1
      ? weights
      : new Vec(
          weights.shape,
          weights.re.map((w) => w ** (1 / p)),
        ))
  const resident = gains && plan.constant(gains)
  const squares = parts
    ? resident && scalar(blas.squaredNorm(plan, resident) / resident.length)
    : entryWeights({ ...term.term, weights: gains && multiply(gains, gains) })
  // Only a power is the same for every weight. Any other potential is taken at the mean one.
  const typical = weights && term.p === undefined ? mean(weights.re) || 1 : 1
  return {
    term,
    gain(z) {
      if (resident) return term.scaleGroups(z, resident)
      if (grouping._tag !== "lists") return
      plan.borrowReal(term.groupCount, (ones) => {
        blas.fill(plan, ones, 1)
        term.scaleGroups(z, ones)
      })
    },
    stiffness(norm, share) {
      const level = share / (tau * typical)
      const even = term.p === undefined ? normAt(potential.value, level) : (p * level) ** (1 / p)
      return (tau * potential.weight(Math.max(even, norm / typical))) / typical
    },
    diagonal: yield* columnSquares(plan, F, squares ?? scalar(1)),
  }
}
