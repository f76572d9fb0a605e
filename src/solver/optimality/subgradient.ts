/** Turns a guess at a term's dual variable into one that is allowed, and tells how well that fits the coefficients z. */
import type { CompiledTerm } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import type { Fit, Guess, Point } from "./fit.ts"
import type { PotentialSpring } from "./potential-spring.ts"

/** A point is stationary just if it minimizes the weighted ℓ1 norm that has the slopes of the potential there. */
const slopesAt = (term: CompiledTerm, norms: Float64Array, zero: number): Float64Array => {
  const { tau, weights } = term.term
  return norms.map((norm, g) => {
    const t = Math.max(norm, zero)
    return tau * (weights?.re[g] ?? 1) * term.potential.weight(t) * t
  })
}

/** Writes Fᴴu for the allowed u that is nearest to the guess plus D·z. That push leaves a true subgradient as it is. */
export const pullOf = (
  plan: Plan,
  spring: PotentialSpring,
  { x, share, zero }: Point,
  guess: Guess,
  pull: Buffer,
): Fit =>
  spring.term.withCoefficients(x, (u) => {
    const { term } = spring
    const value = term.value(u)
    const norms = term.potential.convex ? undefined : term.norms(u)
    // Only the step of an ℓ1 norm is the same for every step length, and may differ from group to group.
    const byGroup = term.p === 1 || norms !== undefined
    if (byGroup) spring.gain(u)
    const energy = byGroup ? blas.squaredNorm(plan, u) : 0
    // Σt² / Σt is the norm of the groups that make up an ℓ1 term, however few they are.
    const leading = term.p === 1 ? value && (term.term.tau * energy) / value : Math.sqrt(energy / term.groupCount)
    const stiffness = spring.stiffness(leading, share)
    if (byGroup) spring.gain(u)
    blas.scale(plan, u, stiffness, u)
    guess.add(u)
    let bound: number
    if (norms) {
      const slopes = slopesAt(term, norms, zero)
      term.clipTo(u, slopes)
      bound = norms.reduce((sum, t, g) => sum + (t > zero ? slopes[g] * t : 0), 0)
    } else bound = value + term.conjugateStep(u, stiffness)
    term.F.adjoint(u, pull)
    const pairing = blas.dot(plan, pull, x) - (term.offset ? blas.dot(plan, u, term.offset) : 0)
    return { value, height: value - term.least, stiffness, slack: Math.max(0, bound - pairing), outside: 0 }
  })
