import type { CompiledTerm } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Model } from "../problem/model.ts"

/**
 * The duality gap of one ℓ1 term under a unitary F. The smooth part, of the given value and gradient, asks for u = −F∇f,
 * and shrinking that by one factor θ makes it feasible. Undefined where some entry has no room for the rounding of ∇f.
 */
export const gapOfShrunkGradient = (
  { plan, feasible }: Model,
  term: CompiledTerm,
  x: Buffer,
  smooth: { readonly value: number; readonly gradient: Buffer; readonly rounding: number },
): number | undefined => {
  const { tau, weights, grouping, parts } = term.term
  const covered = grouping._tag !== "lists" || grouping.members.indices.length === term.size
  if (term.p !== 1 || !covered || parts || !feasible.isCone) return undefined
  const radius = (g: number): number => tau * (weights ? weights.re[g] : 1)
  return plan.borrow(term.size, (u) => {
    term.F.forward(smooth.gradient, u)
    blas.scale(plan, u, -1, u)
    const pairing = term.offset ? blas.dot(plan, u, term.offset) : 0
    // The constraint's own multiplier takes what points out of the feasible set.
    const norms = term.norms(feasible.bounds ? feasible.project(u) : u)
    let θ = 1
    for (let g = 0; g < norms.length; g++) {
      if (!(radius(g) > smooth.rounding)) return undefined
      if (θ * norms[g] > radius(g)) θ = radius(g) / norms[g]
    }
    return Math.max(
      0,
      (1 - θ) ** 2 * smooth.value + term.valueAt(x) + θ * (blas.dot(plan, smooth.gradient, x) + pairing),
    )
  })
}
