import type { Vec } from "../../src/index.ts"
import * as Factor from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import { range, sizeOf } from "../shape.ts"
import type { Dice } from "./dice.ts"
import { adjoint, compose, type Expression } from "./expression.ts"
import { between } from "./fit.ts"
import { dense, diag, leaves } from "./leaves.ts"

const randomUnitary = (size: number, dice: Dice): M.Matrix => {
  const complex = dice.chance()
  const columns: Array<M.Matrix> = []
  while (columns.length < size) {
    const rest = Factor.orthogonalized(M.fromVec(dice.gaussian([size], complex)), columns)
    columns.push(M.scale(rest, 1 / M.norm(rest)))
  }
  return M.tabulate(size, size, (row, column) => M.at(columns[column], row))
}

/** Uᴴ·D·U with eigenvalues from 1 down to 1/condition: diagonal, circulant, diagonal in a wavelet basis, or dense. */
export const definite = (shape: Vec.Shape, condition: number, dice: Dice): Expression => {
  const size = sizeOf(shape)
  const exponents = dice.shuffled(range(size).map((k) => (k < 2 ? k : dice.uniform())))
  const eigenvalues = M.tabulate(size, 1, (k) => condition ** -exponents[k])
  const basis = dice.pick([leaves.identity, leaves.fourier, leaves.wavelet, undefined])
  if (basis) {
    const U = basis(shape, dice)
    return compose(adjoint(U), diag(M.toVec(eigenvalues, shape), shape), U)
  }
  const Q = randomUnitary(size, dice)
  const half = M.scale(M.multiply(M.adjoint(Q), M.diagonal(eigenvalues), Q), 0.5)
  return between(dense(M.add(half, M.adjoint(half))), shape, shape, dice)
}
