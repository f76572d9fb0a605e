/** Small inputs of the kinds that operator libraries get wrong. */
import * as Option from "fp-ts/lib/Option.js"
import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { expectClose, matrix } from "../../support/values.ts"

const A = matrix([
  [1, 2],
  [3, 4],
])
const B = matrix([
  [0, 1],
  [1, 1],
])
const first = Vec.real([1, 0])

test("the adjoint conjugates a scalar", () => {
  expectClose(Op.apply(Op.adjoint(Op.scale(A, { re: 0, im: 1 })), first), Vec.complex([0, 0], [-1, -2]), 0)
})

test("a Kronecker product is in NumPy's order", () => {
  expectClose(Op.apply(Op.kron(A, B), Vec.real([1, 2, 3, 4], [2, 2])), Vec.real([10, 17, 22, 37], [2, 2]), 0)
})

test("Hermitian is not symmetric", () => {
  const H = Op.dense(Vec.complex([2, 0, 0, 2], [0, 1, -1, 0], [2, 2]))
  expectClose(Op.apply(Op.adjoint(H), first), Vec.complex([2, 0], [0, -1]), 0)
})

test("semidefinite is not definite", () => {
  const L = matrix([[0], [0]])
  const product = Op.compose(L, Op.adjoint(L))
  expect(Op.structure(product)).toMatchObject({ positiveSemidefinite: true, positiveDefinite: false })
  expect(Op.inverse(product)).toEqual(Option.none)
})

test("structure is lost where it should be", () => {
  expect(Op.structure(Op.scale(Op.fourier([4]), 2)).unitary).toBe(false)
  expect(Op.structure(Op.scale(Op.laplacian([4]), -1))).toMatchObject({ hermitian: true, positiveSemidefinite: false })
  const tall = Op.adjoint(Op.select([4], [0, 2]))
  expect([tall, Op.adjoint(tall)].map((each) => Op.structure(each).isometry)).toEqual([true, false])
})

test("a real operator keeps imaginary parts", () => {
  expectClose(
    Op.apply(Op.blockDiag(matrix([[2]]), matrix([[2]])), Vec.complex([0, 1], [1, 1])),
    Vec.complex([0, 2], [2, 2]),
    0,
  )
})

test("the centered transform of an odd length", () => {
  expectClose(Op.apply(Op.fourier([3]), Vec.real([1, 2, 3])), Vec.complex([0, 2 * Math.sqrt(3), 0], [1, 0, -1]))
})

test("the scale of a transform counts only its own axes", () => {
  const F = Op.fourier([2, 4], { axes: [-1], centered: false })
  expectClose(Op.apply(F, Vec.real(Array(8).fill(1), [2, 4])), Vec.real([2, 0, 0, 0, 2, 0, 0, 0], [2, 4]))
})

test("a signal shorter than the filter inverts", () => {
  const [W, x] = [Op.wavelet([2], { family: "db4", levels: 1 }), Vec.real([1, 2])]
  expectClose(Op.apply(Op.adjoint(W), Op.apply(W, x)), x, 1e-15)
})

test.each([[[1, 1]], [[1, 1, 1]]])("250 Hz off resonance gives −i at 1 ms and −1 at 2 ms, on %j", (image) => {
  const field = 0.05 + (2 * Math.PI * 250) / 267e6
  const fields = Vec.real([field], [1, ...image])
  const E = Mri.fieldEncoding({ fields, centerField: 0.05, samples: 2, dwell: 1e-3, startTime: 1e-3 })
  const gain = (field / 0.05) ** 2 / Math.SQRT2
  expectClose(Op.apply(E, Vec.real([1], image)), Vec.complex([0, -gain], [-gain, 0], [1, 2]), 1e-6)
})
