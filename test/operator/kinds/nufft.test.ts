import { Op, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { Dice } from "../../../laws/expression/dice.ts"
import * as Definition from "../../../laws/oracle/definitions.ts"
import * as M from "../../../laws/oracle/matrix.ts"
import { ACCURACIES, expectMatrix } from "../../support/accuracy.ts"
import { tabulate } from "../../support/scans.ts"
import { expectClose } from "../../support/values.ts"

describe.each([[[1]], [[64]], [[37]], [[12, 15]], [[9, 1]], [[6, 5, 8]]])("on %j", (shape) => {
  const dice = new Dice(shape[0])
  const trajectory = tabulate([60, shape.length], (_, axis) => 1.2 * shape[axis] * (dice.uniform() - 0.5))
  const matrix = Definition.nufft(shape, trajectory)
  test("it is the direct sum, to each accuracy", () => {
    for (const accuracy of ACCURACIES) expectMatrix(Op.nufft(shape, { trajectory, accuracy }), matrix, accuracy)
  })
  test("AᴴDA is that of the direct sum to each accuracy, also as one factor of a Kronecker product", () => {
    const weights = Vec.abs(Vec.random([60], { seed: 1 }))
    const x = Vec.random([2, ...shape], { seed: 2, complex: true })
    const normal = (T) => {
      const A = Op.kron(Op.identity([2]), T)
      return Op.apply(Op.compose(Op.adjoint(A), Op.diag(weights, [2, 60]), A), x)
    }
    const exact = Op.compose(Op.dense(M.toVec(matrix)), Op.reshape(shape, [matrix.columns]))
    for (const accuracy of ACCURACIES)
      expectClose(normal(Op.nufft(shape, { trajectory, accuracy })), normal(exact), accuracy)
  })
})

test("it has the scale of the unitary transform", () => {
  const A = Op.nufft([4], { trajectory: Vec.real([0.5], [1, 1]) })
  expectClose(Op.apply(A, Vec.real([0, 0, 0, 1])), Vec.complex([0.5 * Math.SQRT1_2], [-0.5 * Math.SQRT1_2]), 1e-6)
})

test.each([[[4]], [[5, 6]], [[3, 4, 2]]])("whole frequencies give the FFT of %j", (shape) => {
  const trajectory = tabulate([...shape, shape.length], (...index) => index[index.at(-1)] - (shape[index.at(-1)] >> 1))
  const x = Vec.random(shape, { seed: 1, complex: true })
  expectClose(Op.apply(Op.nufft(shape, { trajectory }), x), Op.apply(Op.fourier(shape), x), 1e-6)
})

test("AᴴA is that of the sum", () => {
  const A = Op.nufft([2], { trajectory: Vec.real([0.5], [1, 1]) })
  expectClose(Op.toDense(Op.gram(A)), Vec.complex([0.5, 0, 0, 0.5], [0, -0.5, 0.5, 0], [2, 2]), 2e-6)
})

test("the adjoint is exact at the lowest accuracy", () => {
  const A = Op.nufft([6, 7], { trajectory: Vec.scale(Vec.random([20, 2], { seed: 1 }), 3), accuracy: 1e-2 })
  expectClose(Op.toDense(Op.adjoint(A)), M.toVec(M.adjoint(M.fromVec(Op.toDense(A), 42))), 1e-14)
})

test("frequencies far past the edge wrap", () => {
  const at = (k) => Op.toDense(Op.nufft([8], { trajectory: Vec.real([k], [1, 1]) }))
  expectClose(at(1.25 + 8 * 2 ** 40), at(1.25), 1e-6)
  expectClose(at(-1e300), at(0), 1e-6)
})

test.each([
  [[4, 4], { trajectory: Vec.zeros([5, 3]) }, /\[…samples, 2\]/],
  [[4], { trajectory: Vec.zeros([1]) }, /\[…samples, 1\]/],
  [[2, 2, 2, 2], { trajectory: Vec.zeros([5, 4]) }, /number of axes/],
  [[4], { trajectory: Vec.real([NaN], [1, 1]) }, /NaN/],
  [[4], { trajectory: Vec.complex([1], [1], [1, 1]) }, /real/],
  [[4], { trajectory: Vec.zeros([1, 1]), accuracy: 0 }, /accuracy/],
])("bad input is refused: %#", (shape, options, message) => expect(() => Op.nufft(shape, options)).toThrow(message))
