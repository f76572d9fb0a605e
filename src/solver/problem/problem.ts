import { checkOperator, type Operator, signature } from "../../operator/core/operator.ts"
import { checkPenalty, operatorOf, type Penalty } from "../../penalty/penalty.ts"
import { broadcasts } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { sameShape, showShape } from "../../vector/shape.ts"
import { checkFinite, checkSameShape, type Vec } from "../../vector/vec.ts"

/** What is known of the unknown. */
export interface Constraint {
  readonly real?: boolean
  /** Real, and 0 or more. */
  readonly nonNegative?: boolean
  /** x is zero wherever this is. */
  readonly support?: Vec
}

/** Minimize J(x) = ½‖Ax − b‖²_{C⁻¹} + penalty(x). */
export interface Problem {
  readonly A: Operator
  readonly b: Vec
  /** The covariance of the noise; the identity by default. Zero asks for Ax = b exactly. */
  readonly C?: Operator
  readonly penalty?: Penalty
  readonly constraint?: Constraint
}

const checkConstraint = (constraint: Constraint, A: Operator): void => {
  const { support, ...flags } = check.knownKeys("The constraint", constraint, ["real", "nonNegative", "support"])
  for (const [key, flag] of Object.entries(flags))
    if (flag !== undefined && typeof flag !== "boolean") check.reject(`constraint.${key}`, "true or false", flag)
  if (support && !broadcasts(checkFinite("The support", support).shape, A.domain))
    checkSameShape("The support", support, A.domain, `the domain of ${A}`)
}

export const checkProblem = (problem: Problem): Problem => {
  const { A, b, C, penalty, constraint } = check.knownKeys("A problem", problem, [
    "A",
    "b",
    "C",
    "penalty",
    "constraint",
  ])
  checkOperator("A", A)
  checkSameShape("b", checkFinite("b", b), A.codomain, `the codomain of ${A}`)
  if (C !== undefined && !(sameShape(checkOperator("C", C).domain, b.shape) && sameShape(C.codomain, b.shape))) {
    throw new ShapeError({
      message: `C must map the shape of b, ${showShape(b.shape)}, to itself, but ${signature(C)}.`,
    })
  }
  const odd =
    penalty === undefined
      ? undefined
      : checkPenalty("The penalty", penalty)
          .terms.map(operatorOf)
          .find((F) => !sameShape(F.domain, A.domain))
  if (odd)
    throw new ShapeError({
      message: `The penalty must act on the domain of A, but ${signature(odd)} and ${signature(A)}.`,
    })
  if (constraint !== undefined) checkConstraint(constraint, A)
  return problem
}
