import { compose } from "../../operator/algebra/compose.ts"
import { diag } from "../../operator/algebra/diagonal.ts"
import { isIdentity } from "../../operator/algebra/identity.ts"
import { simplify } from "../../operator/core/simplify.ts"
import { Penalty, type AnyTerm } from "../../penalty/penalty.ts"
import { exponentOf } from "../../penalty/potential.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { add, broadcast, multiply, reciprocal, scalar } from "../../vector/arithmetic.ts"
import { Vec } from "../../vector/vec.ts"
import { diagonalSizes, evenOut } from "../estimate/column-sizes.ts"
import { dataSizes } from "../optimality/metric.ts"
import type { Model } from "../problem/model.ts"
import type { Problem } from "../problem/problem.ts"

/** Units in which the unknowns weigh about alike, unless they do already. */
export function* evenUnits(model: Model): Work<Vec | undefined> {
  const { plan, penalty, problem } = model
  const units = evenOut(add(yield* dataSizes(model), penalty.R ? yield* diagonalSizes(plan, penalty.R) : scalar(0)))
  return units && broadcast(units, problem.A.domain)
}

const termIn = (term: AnyTerm, units: Vec): AnyTerm => {
  const [S, prior] = [diag(units), term.prior && multiply(term.prior, reciprocal(units))]
  if (term._tag === "quadratic") return { ...term, R: compose(S, term.R, S), prior }
  const p = term._tag === "potential" && !term.parts ? exponentOf(term.potential) : undefined
  if (term._tag !== "potential" || p === undefined || term.grouping._tag !== "entries" || !isIdentity(simplify(term.F)))
    return { ...term, F: compose(term.F, S), prior }
  // As weights, the units leave the proximal step one shrinkage.
  const gains = new Vec(
    units.shape,
    units.re.map((unit) => unit ** p),
  )
  return { ...term, weights: term.weights ? multiply(term.weights, gains) : gains, prior }
}

/** The same problem in the unknown x / units. */
export const inUnits = (problem: Problem, units: Vec): Problem => {
  const { A, penalty, constraint } = problem
  const divided = (bound: number | Vec | undefined): Vec | undefined =>
    bound === undefined
      ? undefined
      : new Vec(
          units.shape,
          broadcast(typeof bound === "number" ? scalar(bound) : bound, units.shape).re.map((at, j) => at / units.re[j]),
        )
  return {
    ...problem,
    A: compose(A, diag(units)),
    penalty: penalty && new Penalty(penalty.terms.map((term) => termIn(term, units))),
    constraint: constraint && { ...constraint, lower: divided(constraint.lower), upper: divided(constraint.upper) },
  }
}
