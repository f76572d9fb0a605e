/** The pseudo-diagonal preconditioner: the inverse of āI + τR, where ā is the mean diagonal of AᴴC⁻¹A. */
import { add } from "../../operator/algebra/add.ts"
import { compile } from "../../operator/core/compile.ts"
import { equals } from "../../operator/core/equality.ts"
import { identity } from "../../operator/algebra/identity.ts"
import { structuralInverse } from "../../operator/algebra/inverse.ts"
import { matrixOf } from "../../operator/core/matrix.ts"
import { scale } from "../../operator/algebra/scale.ts"
import { structureOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { IncompleteFactor } from "../../runtime/matrix/incomplete-cholesky.ts"
import { entrywise, type Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { meanDiagonal } from "../estimate/diagonals.ts"
import type { Model } from "../problem/model.ts"
import type { Refreshable, WeightedTerm } from "./weighted.ts"
import { assemblerFor } from "./weighted-matrix.ts"

/** Φᴴ(ā + D)^(−1)Φ for terms on one isometry Φ, or with `root` its square root. It is exact if Φ is unitary. */
const inTransform = ({ plan }: Model, terms: ReadonlyArray<WeightedTerm>, mean: number, root: boolean): Refreshable => {
  const [{ compiled }] = terms
  const gains = plan.realVector(compiled.size)
  return {
    run: (x, y) => compiled.weighedGram(gains, x, y),
    *refresh() {
      blas.fill(plan, gains, mean)
      for (const { weights } of terms) blas.addScaled(plan, gains, 1, weights)
      if (root)
        plan.call(
          "powerWeights",
          entrywise(gains.length, 16),
          gains.length,
          gains.re,
          0,
          1,
          Math.sqrt(mean),
          0,
          0,
          gains.re,
        )
      else blas.reciprocal(plan, gains, gains)
    },
  }
}

/** For sparse operators such as the gradient: an incomplete Cholesky factor, whose cost is linear in any dimension. */
function* incomplete(model: Model, terms: ReadonlyArray<WeightedTerm>, mean: number): Work<Refreshable | undefined> {
  const fixed = model.penalty.R ? yield* matrixOf(model.penalty.R) : undefined
  const assemble = terms.length || fixed ? yield* assemblerFor(model, terms, fixed) : undefined
  if (!assemble) return undefined
  const shift = mean + (model.penalty.R && !fixed ? yield* meanDiagonal(model.plan, model.penalty.R) : 0)
  let factor: IncompleteFactor | undefined
  return {
    run: (x, y) => factor!.solve(x, y),
    *refresh() {
      const M = yield* assemble(shift)
      yield* (factor ??= new IncompleteFactor(model.plan, M)).factor(M)
    },
  }
}

/** Several terms have no common basis. Each transform's factor then stands on both sides, as its square root. */
const around = ({ plan, columns }: Model, outer: Refreshable, middle: Refreshable): Refreshable => {
  const between = plan.vector(columns)
  return {
    run: (x, y) => {
      outer.run(x, y)
      middle.run(y, between)
      outer.run(between, y)
    },
    *refresh() {
      yield* outer.refresh()
      yield* middle.refresh()
    },
  }
}

export function* pseudoDiagonal(model: Model, terms: ReadonlyArray<WeightedTerm>): Work<Refreshable | undefined> {
  const { plan, problem } = model
  const { R } = model.penalty
  const mean = (yield* meanDiagonal(plan, yield* model.data.normal())) || 1
  if (terms.length === 0 && R) {
    const inverse = yield* structuralInverse(add(scale(identity(problem.A.domain), mean), R))
    const run: Run | undefined = inverse && (yield* compile(plan, inverse))
    if (run) return { run, *refresh() {} }
  }

  const families: Array<Array<WeightedTerm>> = []
  const others: Array<WeightedTerm> = []
  for (const term of terms) {
    const { F } = term.compiled.term
    const family = families.find(([first]) => equals(first.compiled.term.F, F))
    if (family) family.push(term)
    else if (structureOf(F).isometry) families.push([term])
    else others.push(term)
  }
  const shifted = mean + (R ? yield* meanDiagonal(plan, R) : 0)
  let result = others.length || !families.length ? yield* incomplete(model, others, mean) : undefined
  for (const family of families)
    result = result
      ? around(model, inTransform(model, family, shifted, true), result)
      : inTransform(model, family, shifted, false)
  return result
}
