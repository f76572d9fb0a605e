/** The dense solution of a quadratic problem, and how well a solver can be expected to match it. */
import * as Factor from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import { rounding } from "../rounding.ts"
import type { Quadratic } from "./problems.ts"

/** One of the two Schur complements: matrix·y = rhs, and x = toImage·y. */
export interface System {
  readonly matrix: M.Matrix
  readonly rhs: M.Matrix
  readonly toImage: M.Matrix
  /** Bounds on the norms of `matrix` and `rhs` that ignore cancellation, as rounding does. */
  readonly norm: number
  readonly rhsNorm: number
}

export interface Reference {
  readonly primal: System
  readonly dual: System
  readonly x: M.Matrix
  /** J(x*) */
  readonly least: number
  /** ‖b‖_{C⁻¹}: J(0) is half its square, and errors in x are relative to it. */
  readonly size: number
  objective(x: M.Matrix): number
  /** The distance in the norm of AᴴC⁻¹A + τR. From x*, its square is 2(J(x) − J*). */
  distance(x: M.Matrix, y: M.Matrix): number
  /** The relative error of the operators, times the worse condition number of the two systems. */
  uncertainty(epsilon: number): number
}

export const referenceOf = ({ A, C, R, b, tau }: Quadratic): Reference => {
  const [mirror, precision, penalty] = [M.adjoint(A.matrix), Factor.inverse(C.matrix), M.scale(R.matrix, tau)]
  const prior = Factor.inverse(penalty)
  const [precisionNorm, priorNorm] = [precision, prior].map(Factor.spectralNorm)
  const primal = {
    matrix: M.add(M.multiply(mirror, precision, A.matrix), penalty),
    rhs: M.multiply(mirror, precision, b),
    toImage: M.identity(A.matrix.columns),
    norm: A.norm ** 2 * precisionNorm + tau * R.norm,
    rhsNorm: A.norm * precisionNorm * M.norm(b),
  }
  const dual = {
    matrix: M.add(M.multiply(A.matrix, prior, mirror), C.matrix),
    rhs: b,
    toImage: M.multiply(prior, mirror),
    norm: A.norm ** 2 * priorNorm + C.norm,
    rhsNorm: M.norm(b),
  }
  const objective = (x: M.Matrix): number =>
    (M.energy(precision, M.add(M.multiply(A.matrix, x), b, -1)) ** 2 + M.energy(penalty, x) ** 2) / 2
  const x = M.multiply(Factor.inverse(primal.matrix), primal.rhs)
  const condition = Math.max(primal.norm * priorNorm, dual.norm * precisionNorm)
  return {
    primal,
    dual,
    x,
    least: objective(x),
    size: M.energy(precision, b),
    objective,
    distance: (first, second) => M.energy(primal.matrix, M.add(first, second, -1)),
    uncertainty: (epsilon) =>
      condition * Math.max(rounding(1, epsilon), ...[A, C, R].map((part) => part.error(epsilon) / (part.norm || 1))),
  }
}
