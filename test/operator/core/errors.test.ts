import { InputError, MemoryError, Op, OperatorError, ShapeError, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { ambientMachine } from "../../../src/runtime/machine/machine.ts"
import { expectClose } from "../../support/values.ts"

const [F, L, x] = [Op.fourier([4]), Op.laplacian([2, 3]), Vec.real([1, 2, 3, 4])]
const custom = (more) =>
  Op.make({ domain: [4], codomain: [4], name: "mine", apply: (v) => v, adjoint: (v) => v, ...more })

const refuses = (kind, cases) =>
  test.each(cases)("%s", (text, act) => {
    expect(act).toThrow(kind)
    expect(act).toThrow(text)
  })

describe("a ShapeError", () =>
  refuses(ShapeError, [
    ["fourier[4] maps [4] to [4] and laplacian[2×3] maps [2, 3] to [2, 3]", () => Op.compose(F, L)],
    ["Op.add needs equal shapes", () => Op.add(F, F, L)],
    ["Op.vstack needs one domain", () => Op.vstack(F, L)],
    ["Op.hstack needs one codomain", () => Op.hstack(F, L)],
    ["has the shape [4], but the domain of laplacian[2×3] is [2, 3]", () => Op.apply(L, x)],
    ["[4] has 4 entries, but [5] has 5", () => Op.reshape([4], [5])],
    ["not [2, 0]", () => Op.identity([2, 0])],
    ["not [1.5]", () => Op.fourier([1.5])],
    ["Op.dense needs a shape of two axes", () => Op.dense(x)],
    ["cannot be repeated to fill [4, 3]", () => Op.diag(x, [4, 3])],
    ["has more axes than [4]", () => Op.convolution([4], Vec.reshape(x, [2, 2]))],
    ["2 rows, 1 columns and 2 values", () => Op.sparse({ shape: [2, 2], rows: [0, 1], columns: [0], values: [1, 2] })],
    ["from [4] to [3] cannot be unitary", () => custom({ codomain: [3], structure: { unitary: true } })],
  ]))

describe("an InputError", () =>
  refuses(InputError, [
    ["holds NaN at flat index 1", () => Op.diag(Vec.real([1, NaN]))],
    ["holds Infinity at flat index 2", () => Op.apply(F, Vec.complex([0, 0, 0, 0], [0, 0, Infinity, 0]))],
    ["overflows", () => Op.apply(Op.scale(F, 1e300), Vec.scale(x, 1e300))],
    ["the factor must be a finite number", () => Op.scale(F, NaN)],
    ["indices[1] must be a whole number from 0 to 3, but is 4", () => Op.select([4], [0, 4])],
    ["from -1 to 0, but is 1", () => Op.difference([4], { axis: 1 })],
    ["name one axis twice", () => Op.fourier([2, 2], { axes: [1, -1] })],
    ['does not take "centred"', () => Op.fourier([4], { centred: false })],
    ["must be one of haar, db2", () => Op.wavelet([4], { family: "db11" })],
    ["must be one of dirichlet, neumann, periodic", () => Op.gradient([4], { boundary: "zero" })],
    ["the number of operators", () => Op.compose()],
    ["operand 2 must be an operator", () => Op.kron(F, x)],
    ['but is "Some"', () => Op.apply(Op.inverse(F), x)],
    ["a vector from Vec.real or Vec.complex", () => Op.apply(F, [1, 2, 3, 4])],
    ["adjoint must be a function", () => custom({ adjoint: undefined })],
    ["inverse.adjoint must be a function", () => custom({ inverse: { apply: (v) => v } })],
  ]))

describe("an OperatorError", () =>
  refuses(OperatorError, [
    [
      'The apply function of the operator "mine" threw: SyntaxError',
      () =>
        Op.apply(
          custom({
            apply: () => {
              throw new Error("SyntaxError")
            },
          }),
          x,
        ),
    ],
    ["returned the shape [3] instead of [4]", () => Op.apply(Op.adjoint(custom({ adjoint: () => Vec.zeros([3]) })), x)],
    ["did not return a vector", () => Op.apply(custom({ apply: () => [1, 2, 3, 4] }), x)],
    ["returned NaN", () => Op.apply(custom({ apply: (v) => Vec.scale(v, NaN) }), x)],
    ["is declared real", () => Op.apply(custom({ apply: (v) => Op.apply(F, v), structure: { real: true } }), x)],
  ]))

describe("a MemoryError", () => {
  const [huge, wide] = [[2 ** 16, 2 ** 16], Op.identity([2 ** 15])]
  refuses(MemoryError, [
    ["needs at least 8.00 GiB", () => Op.toDense(wide)],
    ["only 4 GiB", () => Op.apply(Op.zero([4], huge), x)],
    [
      "Solve it in parts",
      () => Op.apply(Op.compose(Op.select(huge, [0]), Op.fourier(huge), Op.adjoint(Op.select(huge, [0, 1, 2, 3]))), x),
    ],
  ])

  test("is not raised by only describing a huge operator", () => {
    expect(Op.structure(Op.gram(Op.fourier(huge))).unitary).toBe(true)
  })
})

test("a failed application releases its memory, and the next one works", () => {
  const before = ambientMachine().heap.bytesInUse
  expect(() => Op.apply(Op.compose(custom({ apply: () => null }), F), x)).toThrow(OperatorError)
  expect(ambientMachine().heap.bytesInUse).toBe(before)
  expectClose(Op.apply(Op.adjoint(F), Op.apply(F, x)), x)
})

test("attempt gives mistakes as a Left, and lets other errors through", () => {
  expect(Op.attempt(() => Op.compose(F, L)).left._tag).toBe("ShapeError")
  expect(Op.attempt(() => F).right).toBe(F)
  expect(() => Op.attempt(() => JSON.parse("{"))).toThrow(SyntaxError)
})
