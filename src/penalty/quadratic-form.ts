import { adjoint } from "../operator/algebra/adjoint.ts"
import { compose } from "../operator/algebra/compose.ts"
import { diagonalOf } from "../operator/algebra/diagonal.ts"
import { gram } from "../operator/algebra/gram.ts"
import { type Operator, rowsOf } from "../operator/core/operator.ts"
import { emitRow } from "../runtime/matrix/sparse-matrix.ts"
import { allocate, reshape, Vec } from "../vector/vec.ts"
import type { AnyTerm, Term } from "./penalty.ts"
import { exponentOf } from "./potential.ts"

/** How much each entry of Fx counts, in a shape that broadcasts to F's codomain. Undefined if all count once. */
export const entryWeights = ({ F, grouping, weights }: Term): Vec | undefined => {
  if (grouping._tag === "entries") return weights
  if (grouping._tag === "axis") return weights && reshape(weights, F.codomain.with(grouping.axis, 1))
  const sums = allocate(rowsOf(F))
  for (let g = 0; g < grouping.members.rows; g++)
    emitRow(grouping.members, g, (entry, share) => (sums[entry] += share), weights?.re[g])
  return new Vec(F.codomain, sums)
}

/** The term as ½τ xᴴRx if it is quadratic, and unchanged otherwise. */
export const asQuadratic = (term: AnyTerm): AnyTerm => {
  // Weights for each part are not linear over the complex numbers.
  if (term._tag !== "potential" || exponentOf(term.potential) !== 2 || (term.parts && term.weights)) return term
  const { F, tau, prior } = term
  const weights = entryWeights(term)
  const R: Operator = weights ? compose(adjoint(F), diagonalOf(weights, F.codomain), F) : gram(F)
  return { _tag: "quadratic", R, tau, prior }
}
