import { compose } from "../../operator/algebra/compose.ts"
import { diagonalOf, diagonalValues } from "../../operator/algebra/diagonal.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { simplify } from "../../operator/core/simplify.ts"
import type { Loss } from "../../penalty/loss.ts"
import type { ProximalTerm, Term } from "../../penalty/stored-term.ts"
import { multiply, scalar } from "../../vector/arithmetic.ts"
import { Vec } from "../../vector/vec.ts"

/** The parts of a problem that make its data term. */
interface Data {
  readonly A: Operator
  readonly b: Vec
  readonly C?: Operator
  readonly loss?: Loss
}

/** The reciprocal deviations, where C is absent or a positive diagonal. */
export const whiteningOf = (C: Operator | undefined): Vec | undefined => {
  const variances = C ? diagonalValues(simplify(C)) : scalar(1)
  if (!variances || variances.im?.some(Boolean) || !variances.re.every((variance) => variance > 0)) return undefined
  return new Vec(
    variances.shape,
    variances.re.map((variance) => variance ** -0.5),
  )
}

/** A and b with each row times its gain. */
export const scaledRows = ({ A, b }: Data, gains: Vec): { readonly F: Operator; readonly offset: Vec } => ({
  F: compose(diagonalOf(gains, A.codomain), A),
  offset: multiply(gains, b),
})

/** The data term of a checked problem that has a loss. */
export const lossTermOf = (problem: Data): Term | ProximalTerm | undefined => {
  if (!problem.loss) return undefined
  const { F, offset } = scaledRows(problem, whiteningOf(problem.C)!)
  return problem.loss.kind.term(F, offset)
}
