/** (Σ τFᴴDF)⁻¹ for weights that change, which IRLS over GCGME needs. */
import { singularPivot } from "../../operator/algebra/cholesky.ts"
import { compileBoth } from "../../operator/core/compile.ts"
import { diagonalValues } from "../../operator/algebra/diagonal.ts"
import { equals } from "../../operator/core/equality.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import { matrixOf } from "../../operator/core/matrix.ts"
import { simplify, structureOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { CholeskyFactor } from "../../runtime/matrix/cholesky.ts"
import { analyze } from "../../runtime/matrix/cholesky-pattern.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { BreakdownError } from "../problem/errors.ts"
import type { Model } from "../problem/model.ts"
import type { Refreshable, WeightedTerm } from "../precondition/weighted.ts"
import { assemblerFor } from "../precondition/weighted-matrix.ts"
import type { ReweightedPenalty } from "./reweighted-penalty.ts"

/** F⁻¹D⁻¹F⁻ᴴ, where all terms have one invertible F. With a unitary F, a multiple of the identity may join them. */
function* throughTransform(
  { plan, penalty: { R } }: Model,
  terms: ReadonlyArray<WeightedTerm>,
): Work<Refreshable | undefined> {
  const { F } = terms[0].compiled.term
  if (!terms.every(({ compiled }) => equals(compiled.term.F, F))) return undefined
  const ridge = R && diagonalValues(simplify(R))?.re
  if (R && !(ridge?.length === 1 && structureOf(F).unitary)) return undefined
  const inverse = yield* inverseOf(F)
  if (!inverse) return undefined

  const { size } = terms[0].compiled
  const spread = plan.realVector(size)
  const sumWeights = (): void => {
    blas.fill(plan, spread, ridge?.[0] ?? 0)
    for (const { weights } of terms) blas.addScaled(plan, spread, 1, weights)
  }
  sumWeights()
  if (plan.reals(spread.re, size).includes(0)) return undefined
  const { forward, adjoint } = yield* compileBoth(plan, inverse)
  return {
    run: (x, y) =>
      plan.borrow(size, (z) => {
        adjoint(x, z)
        blas.multiply(plan, z, spread, z)
        forward(z, y)
      }),
    *refresh() {
      sumWeights()
      // A potential that levels off gives weights of zero.
      const vanishing = terms.some(({ compiled }) => compiled.p === undefined)
      blas.reciprocal(plan, spread, spread, vanishing ? 1e-14 * Math.sqrt(blas.squaredNorm(plan, spread) / size) : 0)
    },
  }
}

/** By sparse Cholesky, with the pattern analyzed once. */
function* throughCholesky(
  model: Model,
  terms: ReadonlyArray<WeightedTerm>,
  maxEntries: number,
): Work<Refreshable | undefined> {
  const fixed = model.penalty.R && (yield* matrixOf(model.penalty.R))
  const assemble = model.penalty.R && !fixed ? undefined : yield* assemblerFor(model, terms, fixed)
  if (!assemble) return undefined
  const first = yield* assemble(0)
  const pattern = yield* analyze(first, maxEntries)
  if (!pattern) return undefined
  const factor = new CholeskyFactor(model.plan, pattern)
  const definite = terms.some(
    ({ compiled: { term } }) => structureOf(term.F).injective && term.grouping._tag !== "lists" && !term.weights,
  )
  if (!definite && !(yield* factor.factor(first.re, singularPivot(pattern.size)))) return undefined
  return {
    run: (x, y) => factor.solve(x, y),
    *refresh() {
      const { re, rows, starts, indices } = yield* assemble(0)
      // Weights that span sixteen digits make R singular to rounding; a slightly heavier diagonal still majorizes.
      for (let boost = 1e-14; !(yield* factor.factor(re, 0)); boost *= 100) {
        if (boost > 1e-5)
          throw new BreakdownError({
            message: "The reweighted R is singular to rounding. Raise epsilon, or use admm.",
          })
        for (let row = 0; row < rows; row++) re[indices.indexOf(row, starts[row])] *= 1 + boost
      }
    },
  }
}

/** It sets D = I to find out. A Cholesky factor may have at most `maxEntries`. */
export function* reweightedInverse(
  model: Model,
  penalty: ReweightedPenalty,
  maxEntries: number,
): Work<Refreshable | undefined> {
  const { terms } = penalty
  penalty.update(
    undefined,
    terms.map(() => ({ inside: 0, outside: 0 })),
  )
  return (
    (yield* throughTransform(model, terms)) ??
    (maxEntries > 0 ? yield* throughCholesky(model, terms, maxEntries) : undefined)
  )
}
