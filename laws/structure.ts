/** What each claim of `Op.structure` says of a matrix. */
import type { Op } from "../src/index.ts"
import { atMost } from "./law.ts"
import { singularValues } from "./oracle/factor.ts"
import * as M from "./oracle/matrix.ts"
import { range } from "./shape.ts"

/** The least ‖Ax‖ over unit vectors x. */
export const leastGain = (A: M.Matrix): number => (A.rows < A.columns ? 0 : singularValues(A).at(-1)!)

/**
 * Checks the claims that are equations or inequalities, on a matrix known to within `error` in the 2-norm.
 * Claims of full rank are left to the caller, who knows what counts as zero.
 */
export const checkClaims = (claims: Op.Structure, A: M.Matrix, error: number): void => {
  const allowed = error * Math.sqrt(Math.max(A.rows, A.columns))
  const claim = (property: keyof Op.Structure, what: string, defect: () => number, factor = 1): void => {
    if (claims[property]) atMost(`it is said to be ${property}; ${what}`, defect(), factor * allowed)
  }
  const fromIdentity = (B: M.Matrix): number => M.distance(M.multiply(M.adjoint(B), B), M.identity(B.columns))
  const diagonal = (): M.Matrix => M.tabulate(A.rows, 1, (k) => M.at(A, k, k))
  claim("real", "‖Im A‖", () => M.norm({ ...A, re: new Float64Array(A.re.length) }))
  claim("diagonal", "the norm off the diagonal", () => M.distance(A, M.diagonal(diagonal())))
  claim("hermitian", "‖A − Aᴴ‖", () => M.distance(A, M.adjoint(A)), 2)
  claim("unitary", "‖AᴴA − I‖ + ‖AAᴴ − I‖", () => fromIdentity(A) + fromIdentity(M.adjoint(A)), 4)
  claim("isometry", "‖AᴴA − I‖", () => fromIdentity(A), 2)
  claim("coisometry", "‖AAᴴ − I‖", () => fromIdentity(M.adjoint(A)), 2)
  // The singular values of a Hermitian matrix add up to Σ|λ|, and its diagonal to Σλ.
  const negativePart = (): number => {
    const values = singularValues(A)
    return range(A.rows).reduce((sum, k) => sum + values[k] - M.at(A, k, k).re, 0) / 2
  }
  claim("positiveSemidefinite", "the sum of its negative eigenvalues, in size,", negativePart, Math.sqrt(A.rows))
}
