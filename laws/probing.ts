/** What can be learned of an operator by applying it. */
import { Op, Vec } from "../src/index.ts"
import * as M from "./oracle/matrix.ts"

/** Ax, for a column x. */
export const times = (A: Op.Operator, x: M.Matrix): M.Matrix => M.fromVec(Op.apply(A, M.toVec(x, A.domain)))

const unit = (x: M.Matrix): M.Matrix => M.scale(x, 1 / (M.norm(x) || 1))

const start = (A: Op.Operator): M.Matrix => unit(M.fromVec(Vec.random(A.domain, { seed: 0, complex: true })))

/** ‖A‖ from below, by the power method. Only gains of A count, so a wrong adjoint cannot inflate it. */
export const estimateNorm = (A: Op.Operator): number => {
  let [x, norm] = [start(A), 0]
  for (let step = 0; step < 8; step++) {
    const y = times(A, x)
    norm = Math.max(norm, M.norm(y))
    x = unit(times(Op.adjoint(A), unit(y)))
  }
  return norm
}

/** A unit vector that leans toward the least eigenvalue of a Hermitian A, by the power method on ‖A‖·I − A. */
export const lowestDirection = (A: Op.Operator, norm: number): M.Matrix => {
  let x = start(A)
  for (let step = 0; step < 50; step++) x = unit(M.add(M.scale(x, norm), times(A, x), -1))
  return x
}
