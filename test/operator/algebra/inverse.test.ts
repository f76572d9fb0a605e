import * as Option from "fp-ts/lib/Option.js"
import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import { expectClose, matrix } from "../../support/values.ts"

const shape = [126, 96]
const noise = (of, seed = 1) => Vec.random(of, { seed, complex: true })
const weights = (of, seed = 2) => Op.diag(Vec.add(Vec.abs(noise(of, seed)), Vec.real([0.1])))
const shifted = (A, by) => Op.add(A, Op.scale(Op.identity(A.domain), by))
const normal = (F) => Op.compose(Op.adjoint(F), weights(F.codomain), F)
const lines = Op.mask(
  Vec.real(
    Array.from({ length: 126 }, (_, k) => Number(k % 3 === 0)),
    [126, 1],
  ),
  shape,
)
const blur = Op.convolution(shape, Vec.real([1, 2, 1, 2, 4, 2, 1, 2, 1], [3, 3]))
const inverseOf = (A) => Option.toUndefined(Op.inverse(A))

// The last number is about the condition number; the error allowed is 100·ε times that.
test.each([
  ["a diagonal", Op.diag(noise(shape)), 1],
  ["a unitary product", Op.compose(Op.wavelet(shape, { family: "db4" }), Op.fourier(shape)), 1],
  ["a scaled product", Op.scale(Op.compose(weights(shape), Op.fourier(shape)), { re: 0, im: 1e-12 }), 30],
  ["a Kronecker product", Op.kron(Op.laplacian([30]), Op.dense(noise([40, 40]))), 1e4],
  ["a block diagonal", Op.blockDiag(Op.laplacian([20, 30]), Op.fourier([77])), 200],
  ["a Dirichlet difference", Op.difference(shape, { axis: 0 }), 200],
  ["the Laplacian", Op.laplacian(shape), 5e3],
  ["a shifted 3-D Laplacian", shifted(Op.laplacian([20, 17, 12]), 0.5), 25],
  ["a periodic convolution", Op.convolution(shape, Vec.real([1, 5, 2])), 4],
  [
    "a blur's normal matrix with a periodic penalty",
    Op.add(Op.gram(blur), Op.gram(Op.gradient(shape, { boundary: "periodic" }))),
    100,
  ],
  ["a shifted normal matrix of sampled lines", shifted(Op.gram(Op.compose(lines, Op.fourier(shape))), 0.1), 11],
  ["a shifted weighting of wavelets", shifted(normal(Op.wavelet(shape, { family: "db2" })), 1), 4],
  ["a real dense matrix", Op.dense(Vec.random([200, 200], { seed: 3 })), 2e3],
  ["a complex dense matrix", Op.dense(noise([100, 100])), 1e3],
  ["FᴴDF for the gradient", normal(Op.gradient(shape)), 1e4],
  ["FᴴDF for a 3-D gradient", normal(Op.gradient([14, 15, 9])), 1e3],
  ["FᴴDF for a complex F", normal(Op.compose(Op.gradient([40, 33]), Op.diag(noise([33]), [40, 33]))), 1e4],
  ["a Neumann penalty with a mask", Op.add(Op.gram(Op.gradient(shape, { boundary: "neumann" })), lines), 30],
  ["an indefinite sparse sum", Op.add(Op.difference([150]), Op.scale(Op.laplacian([150]), -2)), 1e3],
])("inverts %s", (_, A, condition) => {
  const [B, x] = [inverseOf(A), noise(A.domain, 9)]
  expectClose(Op.apply(B, Op.apply(A, x)), x, 100 * Number.EPSILON * condition)
  expectClose(Op.apply(Op.adjoint(A), Op.apply(Op.adjoint(B), x)), x, 100 * Number.EPSILON * condition)
})

const gaussian = Vec.random([9], { seed: 4 })
const ramp = Op.diag(Vec.real([49, 98, 103, 107]))

test.each([
  ["a mask", lines],
  ["a rectangular operator", Op.gradient(shape)],
  ["zero", Op.zero([3])],
  ["a Neumann difference", Op.difference([40], { boundary: "neumann" })],
  ["a periodic difference", Op.difference(shape, { boundary: "periodic" })],
  ["a blur that loses the highest frequency", blur],
  ["FᴴDF for the Neumann gradient", normal(Op.gradient(shape, { boundary: "neumann" }))],
  ["a dense matrix of low rank", Op.dense(Op.toDense(Op.gram(Op.dense(noise([29, 30])))))],
  ["a product through a smaller space", Op.gram(Op.dense(noise([29, 30])))],
  ["the Laplacian less its least eigenvalue", shifted(Op.laplacian([50]), -4 * Math.sin(Math.PI / 102) ** 2)],
  ["a sum with no common basis", Op.add(Op.fourier(shape), weights(shape))],
  [
    "a convolution less the same in two parts",
    Op.add(Op.convolution([31], Vec.scale(gaussian, 3)), Op.scale(Op.convolution([31], gaussian), -3)),
  ],
  [
    "−2I as a convolution, plus 2I",
    shifted(Op.convolution([1, 5], Vec.real([0, -2], [1, 2]), { boundary: "zero" }), 2),
  ],
  ["D⁻¹D − I", shifted(Op.compose(inverseOf(ramp), ramp), -1)],
  ["a diagonal whose inverse overflows", Op.diag(Vec.real([1, 1e-320]))],
])("has no inverse for %s", (_, A) => expect(Op.inverse(A)._tag).toBe("None"))

test("rows in very different units do not make a matrix singular", () => {
  const [A, x] = [
    matrix([
      [1e-30, 2e-30],
      [3e20, 4e20],
    ]),
    Vec.real([1, -2]),
  ]
  expectClose(Op.apply(inverseOf(A), Op.apply(A, x)), x, 1e-14)
})

test("a shifted Uᴴ·D·U inverts where U drops an axis", () => {
  const A = shifted(normal(Op.select([1, 4], [2, 0, 3, 1])), 2)
  const x = noise([1, 4])
  expectClose(Op.apply(inverseOf(A), Op.apply(A, x)), x, 1e-15)
})

test("I + 1e9·N with N² = 0 is invertible, although its condition number is 1e18", () => {
  const N = Op.sparse({ shape: [2, 2], rows: [0], columns: [1], values: [1] })
  expectClose(Op.toDense(inverseOf(shifted(Op.scale(N, 1e9), 1))), Vec.real([1, -1e9, 0, 1], [2, 2]), 1e-15)
})

test("the inverse of an inverse is the operator itself", () => {
  const A = Op.laplacian([5])
  expect(inverseOf(inverseOf(A))).toBe(A)
})

test("a user's inverse is used, also inside combinators", () => {
  const gain = (factor) => (x) => Vec.scale(x, factor)
  const A = Op.make({
    domain: [2],
    codomain: [2],
    apply: gain(4),
    adjoint: gain(4),
    structure: { hermitian: true },
    inverse: { apply: gain(0.25) },
  })
  const x = noise([2, 3])
  expectClose(Op.apply(inverseOf(Op.kron(A, Op.identity([3]))), x), Vec.scale(x, 0.25), 0)
})
