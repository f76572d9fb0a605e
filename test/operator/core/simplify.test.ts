import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import { simplify } from "../../../src/operator/core/simplify.ts"
import { expectClose } from "../../support/values.ts"

const shape = [4, 6]
const F = Op.fourier(shape)
const W = Op.wavelet(shape, { family: "haar", levels: 1 })
const D = Op.diag(Vec.random(shape, { seed: 1 }))
const lines = Op.mask(Vec.real([1, 0, 0, 1], [4, 1]), shape)

test.each([
  ["UᴴU cancels", Op.gram(Op.compose(W, F)), "I[4×6]"],
  ["diagonals and numbers fuse", Op.add(Op.scale(Op.compose(D, lines), 2), Op.identity(shape)), "diag[4×6]"],
  ["zero absorbs", Op.compose(F, Op.zero(shape), W), "0[4×6 → 4×6]"],
  [
    "a fully sampled axis needs no transform",
    Op.gram(Op.compose(lines, F)),
    "fourier(axes 0)[4×6]ᴴ · diag[4×6] · fourier(axes 0)[4×6]",
  ],
  ["gathering and scattering is a diagonal", Op.gram(Op.select(shape, [1, 1, 5])), "diag[4×6]"],
  ["TᴴT is one stencil", Op.gram(Op.difference([5])), "stencil(-1 2 -1, axis 0)[5]"],
  ["reshapes merge", Op.compose(Op.reshape([24], shape), Op.reshape(shape, [24])), "I[4×6]"],
])("%s", (_, A, text) => expect(Op.show(simplify(A))).toBe(text))

test("operators without axes work in every combinator", () => {
  const [two, one] = [Op.diag(Vec.real([2], [])), Vec.real([1], [])]
  expectClose(Op.apply(Op.add(Op.kron(two, two), Op.gram(two), Op.fourier([])), one), Vec.real([9], []))
  expectClose(Op.apply(Op.vstack(two, Op.identity([])), one), Vec.real([2, 1]))
})

test("a sum of a thousand terms, and a product nested hundreds deep", () => {
  const x = Vec.random(shape, { seed: 2 })
  expectClose(Op.apply(Op.add(...Array(1000).fill(W)), x), Vec.scale(Op.apply(W, x), 1000))
  const nested = Array(200)
    .fill(W)
    .reduce((A, B) => Op.scale(Op.compose(A, B), -1), Op.identity(shape))
  expectClose(Op.apply(Op.adjoint(nested), Op.apply(nested, x)), x)
})
