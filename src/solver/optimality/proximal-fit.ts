/** What `pullOf` does for a potential, for a term that offers only a proximal step. */
import type { CompiledProximal } from "../../penalty/compiled-proximal.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import type { Fit, Guess, Point } from "./fit.ts"

/** One proximal step from z + guess/weight gives a point near z, and a true subgradient u there. It writes Fᴴu. */
export const proximalFit = (
  plan: Plan,
  term: CompiledProximal,
  { x, height }: Point,
  guess: Guess,
  pull: Buffer,
): Fit =>
  term.withCoefficients(x, (z) =>
    plan.borrow(z.length, (u) =>
      plan.borrow(z.length, (near) => {
        const own = term.curvature(z, height)
        const weight = own || guess.weight
        blas.fill(plan, u, 0)
        guess.add(u)
        blas.combine(plan, near, 1, z, 1 / weight, u)
        const valueNear = term.shrink(near, 1 / weight)
        const squaredMove = blas.combineAndMeasure(plan, near, 1, z, -1, near)
        blas.addScaled(plan, u, weight, near)
        term.F.adjoint(u, pull)

        const value = term.value(z)
        // Outside the domain this is what the way back would cost, and so it may have either sign.
        const slack = term.convex ? Math.abs(value - valueNear - blas.dot(plan, u, near)) : 0
        return {
          value,
          height: term.valued ? Math.abs(value) : Math.abs(blas.dot(plan, u, z)),
          slack: slack + (weight * squaredMove) / 2,
          // A method's weight may be far above the term's curvature, which would make the rest of the gap look small.
          stiffness: own || Math.min(weight, height / blas.squaredNorm(plan, z)),
          outside: term.offers.outside?.(z) ?? 0,
        }
      }),
    ),
  )
