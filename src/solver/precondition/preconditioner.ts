/** Approximate inverses of AᴴC⁻¹A + τR + Σ FᴴDF. */
import { compile } from "../../operator/core/compile.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { checkSemidefinite } from "../estimate/definiteness.ts"
import { addProbedDiagonal, dataDiagonal } from "../estimate/diagonals.ts"
import type { Model } from "../problem/model.ts"
import type { PreconditionedOptions } from "../problem/options.ts"
import { pseudoDiagonal } from "./pseudo-diagonal.ts"
import type { Refreshable, WeightedTerm } from "./weighted.ts"

type Choice = NonNullable<PreconditionedOptions["preconditioner"]>

function* jacobi(model: Model, terms: ReadonlyArray<WeightedTerm>): Work<Refreshable> {
  const { plan, columns } = model
  const [fixed, inverse] = [yield* dataDiagonal(model), plan.realVector(columns)]
  const { R } = yield* model.penalty.quadratic()
  if (R) yield* addProbedDiagonal(plan, R, fixed)
  return {
    run: (x, y) => blas.multiply(plan, y, inverse, x),
    *refresh() {
      blas.copy(plan, inverse, fixed)
      for (const { compiled, weights } of terms)
        yield* addProbedDiagonal(plan, (x, y) => compiled.weighedGram(weights, x, y), inverse)
      // An unknown that nothing touches has a zero here, and a zero residual.
      blas.reciprocal(plan, inverse, inverse, plan.epsilon * Math.sqrt(blas.squaredNorm(plan, fixed) / columns) || 1)
    },
  }
}

function* build(model: Model, choice: Choice, terms: ReadonlyArray<WeightedTerm>): Work<Refreshable | undefined> {
  if (choice === "none") return undefined
  if (choice === "jacobi") return yield* jacobi(model, terms)
  if (choice === "pseudoDiagonal") return yield* pseudoDiagonal(model, terms)
  yield* checkSemidefinite(model.plan, "The preconditioner", choice)
  return { run: yield* compile(model.plan, choice), *refresh() {} }
}

/** Gives work that makes the preconditioner for the current weights. Its results stay in the constraints' subspace. */
export function* preconditionerFor(
  model: Model,
  choice: Choice,
  terms: ReadonlyArray<WeightedTerm>,
): Work<() => Work<Run | undefined>> {
  const built = yield* build(model, choice, terms)
  return function* () {
    if (!built) return undefined
    yield* built.refresh()
    return (x, y) => {
      built.run(x, y)
      model.feasible.restrict(y)
    }
  }
}
