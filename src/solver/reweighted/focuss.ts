/**
 * FOCUSS.
 *
 * Objective: the penalty, ‖x‖₁ by default, subject to Ax = b. It is IRLS over GCGME with C = 0.
 * System: AR⁻¹Aᴴr = b at each outer step.  Early steps fit the data only roughly.
 * Reference: Gorodnitsky and Rao, IEEE Transactions on Signal Processing 45, 1997.
 */
import { identity } from "../../operator/algebra/identity.ts"
import { simplify } from "../../operator/core/simplify.ts"
import { isZero, zero } from "../../operator/algebra/zero.ts"
import { lp } from "../../penalty/penalty.ts"
import { UnsupportedError } from "../problem/errors.ts"
import { irls } from "./irls.ts"
import type { Method } from "../problem/method.ts"
import { REWEIGHTING_KEYS } from "../problem/options.ts"
import type { Problem } from "../problem/problem.ts"

/** The problem that FOCUSS solves for the given one. */
export const asInterpolation = (problem: Problem): Problem => {
  const { A, C = zero(A.codomain), penalty = lp(identity(A.domain), { p: 1, tau: 1 }) } = problem
  if (isZero(simplify(C))) return { ...problem, C, penalty }
  throw new UnsupportedError({
    message: "focuss solves Ax = b exactly, so it takes no noise covariance C. Use solve.",
    method: "focuss",
  })
}

export const focuss: Method = { ...irls, options: REWEIGHTING_KEYS }
