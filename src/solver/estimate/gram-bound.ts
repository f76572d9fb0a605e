/** Upper bounds on FᴴF, from which explicit methods take their step lengths. */
import { compose, Product } from "../../operator/algebra/compose.ts"
import { diagonalOf, diagonalValues } from "../../operator/algebra/diagonal.ts"
import { gram } from "../../operator/algebra/gram.ts"
import { compile } from "../../operator/core/compile.ts"
import { normBound } from "../../operator/core/norm-bound.ts"
import { columnsOf, type Operator } from "../../operator/core/operator.ts"
import { simplify } from "../../operator/core/simplify.ts"
import type { Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { abs, multiply, reciprocal, scalar, scale } from "../../vector/arithmetic.ts"
import type { Vec } from "../../vector/vec.ts"
import { columnSquares, evenOut } from "./column-sizes.ts"
import { lanczos } from "./lanczos.ts"

/** A little above the largest eigenvalue of a positive semidefinite M. */
export function* eigenvalueBound(plan: Plan, M: Operator): Work<number> {
  const options = { maxSteps: 60, tolerance: 0.01, only: "largest" } as const
  return 1.05 * (yield* lanczos(plan, yield* compile(plan, M), columnsOf(M), options)).largest
}

export function* squaredNormBound(plan: Plan, F: Operator): Work<number> {
  const bound = normBound(F)
  return bound === undefined ? yield* eigenvalueBound(plan, gram(F)) : bound ** 2
}

/** A diagonal that is at least FᴴF, and follows its columns where they are of unlike size. It broadcasts to F's domain. */
export function* gramBound(plan: Plan, F: Operator): Work<Vec> {
  const [inner, ...outer] = F instanceof Product ? F.parts.toReversed() : [F]
  if (inner.diagonalBound) {
    const known = inner.diagonalBound(outer.length ? yield* gramBound(plan, compose(...outer.reverse())) : scalar(1))
    if (known) return known
  }
  const exact = diagonalValues(simplify(gram(F)))
  if (exact) return abs(exact)
  const units = normBound(F) === undefined ? evenOut(yield* columnSquares(plan, F, scalar(1))) : undefined
  if (!units) return scalar(yield* squaredNormBound(plan, F))
  const evened = compose(F, diagonalOf(units, F.domain))
  return scale(reciprocal(multiply(units, units)), yield* squaredNormBound(plan, evened))
}
