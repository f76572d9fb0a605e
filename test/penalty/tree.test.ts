import { Op, Penalty, Vec } from "schur"
import { expect, test } from "vitest"

const spike = (W, at) =>
  Op.apply(
    Op.adjoint(W),
    Vec.real(
      Array.from({ length: W.domain[0] * W.domain[1] }, (_, k) => Number(at.includes(k))),
      W.domain,
    ),
  )

test("a coefficient counts once for itself and once for each child, unless it is shared", () => {
  const W = Op.wavelet([8, 8], { family: "haar", levels: 2 })
  const plain = (...at) => Penalty.value(Penalty.tree(W, { tau: 1, overlap: "repeat" }), spike(W, at))
  expect([plain(0), plain(2), plain(4), plain(63)].map(Math.round)).toEqual([1, 5, 1, 1])
  // [1, 5] is a child of [0, 2], and [1, 6] is not.
  expect(plain(2, 13)).toBeCloseTo(4 + Math.SQRT2, 12)
  expect(plain(2, 14)).toBeCloseTo(6, 12)
  expect(Penalty.value(Penalty.tree(W, { tau: 1 }), spike(W, [2]))).toBeCloseTo(1, 12)
})

test.each([[[7, 11]], [[5, 1]], [[13, 2]]])("every coefficient of the shape %j has the weight of ℓ1", (shape) => {
  const W = Op.wavelet(shape, { family: "db2", levels: 3 })
  const penalty = Penalty.tree(W, { tau: 1 })
  for (let k = 0; k < shape[0] * shape[1]; k++) expect(Penalty.value(penalty, spike(W, [k]))).toBeCloseTo(1, 10)
})

test("only a wavelet transform has a tree", () => {
  expect(() => Penalty.tree(Op.fourier([4]), { tau: 1 })).toThrow(/Op.wavelet/)
})
