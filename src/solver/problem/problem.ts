import { isIdentity } from "../../operator/algebra/identity.ts"
import { checkOperator, type Operator, signature } from "../../operator/core/operator.ts"
import { simplify } from "../../operator/core/simplify.ts"
import { Loss } from "../../penalty/loss.ts"
import { checkPenalty, operatorOf, type Penalty } from "../../penalty/penalty.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { sameShape, showShape } from "../../vector/shape.ts"
import { checkFinite, checkSameShape, type Vec } from "../../vector/vec.ts"
import { checkConstraint, type Constraint } from "./constraint.ts"
import { UnsupportedError } from "./errors.ts"
import { whiteningOf } from "./whitening.ts"

/** Minimize J(x) = ½‖Ax − b‖²_{C⁻¹} + penalty(x). */
export interface Problem {
  readonly A: Operator
  readonly b: Vec
  /** The covariance of the noise; the identity by default. Zero asks for Ax = b exactly. */
  readonly C?: Operator
  /** A data term in place of the squares. With a diagonal C, it acts on the residuals over their deviations. */
  readonly loss?: Loss
  readonly penalty?: Penalty
  readonly constraint?: Constraint
}

const checkLoss = (loss: Loss, b: Vec, C: Operator | undefined): void => {
  if (!(loss instanceof Loss)) check.reject("The loss", "made with Loss", loss, typeof loss)
  loss.kind.check?.(b)
  if (!C || isIdentity(simplify(C)) || (loss.kind.takesVariances && whiteningOf(C))) return
  const what = loss.kind.takesVariances
    ? "takes only a diagonal C of positive variances"
    : "has its own variances, and takes no C"
  throw new UnsupportedError({
    message: `Loss.${loss.kind.listed.name} ${what}, but C = ${C}. Leave out C or the loss.`,
  })
}

export const checkProblem = (problem: Problem): Problem => {
  const { A, b, C, loss, penalty, constraint } = check.knownKeys("A problem", problem, [
    "A",
    "b",
    "C",
    "loss",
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
  if (loss !== undefined) checkLoss(loss, b, C)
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
