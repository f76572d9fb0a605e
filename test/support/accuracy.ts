import { Op, Vec } from "schur"
import { expect } from "vitest"
import * as M from "../../laws/oracle/matrix.ts"
import { relativeError } from "./values.ts"

export const ACCURACIES = [
  1e-2,
  ...Array.from({ length: 10 }, (_, k) => [5, 2, 1].map((digit) => Number(`${digit}e-${k + 3}`))).flat(),
]

/** Compares an operator and its adjoint with a matrix: on random input, and on the first pixel, where gridding is worst. */
export const expectMatrix = (A, matrix, accuracy) => {
  const random = (shape) => Vec.random(shape, { seed: 1, complex: true })
  const corner = Vec.real(new Float64Array(matrix.columns).fill(1, 0, 1), A.domain)
  for (const [operator, dense, x] of [
    [A, matrix, random(A.domain)],
    [A, matrix, corner],
    [Op.adjoint(A), M.adjoint(matrix), random(A.codomain)],
  ]) {
    const expected = M.toVec(M.multiply(dense, M.fromVec(x)), operator.codomain)
    expect(relativeError(Op.apply(operator, x), expected)).toBeLessThanOrEqual(accuracy)
  }
}
