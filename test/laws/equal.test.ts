import { Op, Vec } from "schur"
import { Laws } from "schur/laws"
import { expect, test } from "vitest"

const [SHAPES, FORWARD, ADJOINT] = ["A and B have the same shapes", "Ax = Bx", "Aᴴy = Bᴴy"]

const broken = async (laws, numRuns = 10) =>
  (await Laws.check(laws, { seed: 1, numRuns, endOnFailure: true })).map(({ law }) => law)

const I = Op.identity([6])
const own = (apply, adjoint = apply, structure = {}) =>
  Op.make({ domain: [6], codomain: [6], apply, adjoint, structure })
const doublesReal = (x) => (Vec.isReal(x) ? Vec.scale(x, 2) : x)
const stencil = Op.convolution([9], Vec.real([-1, 2, -1]), { boundary: "zero" })

test.each([1, 1e-12, 1e12, 1e-200, 1e200])("at a norm of %d, rounding passes and 1e-12 does not", async (size) => {
  const [A, B] = [stencil, Op.laplacian([9])].map((each) => Op.scale(each, size))
  expect(await broken(Laws.equal(A, B))).toEqual([])
  expect(await broken(Laws.equal(A, Op.scale(B, 1 + 1e-12)))).toEqual([FORWARD, ADJOINT])
})

test.each([
  [
    "another adjoint",
    I,
    own(
      (x) => x,
      (y) => Vec.scale(y, 2),
    ),
    [ADJOINT],
  ],
  ["a difference on complex vectors only", I, own(Vec.conjugate), [FORWARD, ADJOINT]],
  ["a difference on real vectors only", I, own(doublesReal, doublesReal, { real: true }), [FORWARD, ADJOINT]],
  ["zero against a tiny operator", Op.zero([6]), Op.scale(I, 1e-30), [FORWARD, ADJOINT]],
  ["another shape of the same size", I, Op.reshape([6], [2, 3]), [SHAPES, FORWARD, ADJOINT]],
  [
    "one entry in 10,000",
    Op.identity([1e4]),
    Op.diag(Vec.real(Array(1e4).fill(1).with(777, 1.001))),
    [FORWARD, ADJOINT],
  ],
])("%s is caught in one run, either way round", async (_, A, B, laws) => {
  expect(await broken(Laws.equal(A, B), 1)).toEqual(laws)
  expect(await broken(Laws.equal(B, A), 1)).toEqual(laws)
})

test("a failure names both operators and their shapes", () =>
  expect(Laws.assert(Laws.equal(I, Op.identity([2, 3])))).rejects.toThrow(
    "fails for A = I[6] and B = I[2×3]: A maps [6] to [6], but B maps [2,3] to [2,3].",
  ))

test("an approximation passes at its accuracy, and not at a finer one", async () => {
  const near = Op.scale(I, 1 + 1e-6)
  expect(await broken(Laws.equal(I, near, { accuracy: 1.1e-6 }))).toEqual([])
  expect(await broken(Laws.equal(I, near, { accuracy: 0.9e-6 }))).toEqual([FORWARD, ADJOINT])
})

test("terms that cancel equal zero at the norm of the terms", async () => {
  const difference = Op.add(Op.scale(stencil, 0.1), Op.scale(Op.laplacian([9]), -0.1))
  expect(await broken(Laws.equal(difference, Op.zero([9]), { norm: 0.4 }))).toEqual([])
  expect(await broken(Laws.equal(Op.zero([9]), Op.zero([9])))).toEqual([])
})
