import * as Option from "fp-ts/lib/Option.js"
import { Op, Vec } from "schur"
import { expect, test } from "vitest"

const [F, L, T] = [Op.fourier([4]), Op.laplacian([4]), Op.difference([4], { boundary: "periodic" })]

test.each([
  ["mask[4] · fourier[4]", Op.compose(Op.mask(Vec.real([1, 0, 1, 0])), F)],
  ["(fourier[4] + laplacian[4]) · fourier[4]ᴴ", Op.compose(Op.add(F, L), Op.adjoint(F))],
  ["(fourier[4] · laplacian[4])ᴴ", Op.adjoint(Op.compose(F, L))],
  ["(fourier[4] · laplacian[4]) ⊗ I[2×3]", Op.kron(Op.compose(F, L), Op.identity([2, 3]))],
  ["(1 - 2i) · laplacian[4]", Op.scale(L, { re: 1, im: -2 })],
  ["(laplacian[4]⁻¹)ᴴ", Op.adjoint(Option.toUndefined(Op.inverse(L)))],
  ["fourier[4]ᴴ · fourier[4]", Op.gram(F)],
  ["[fourier[4]; difference(axis 0, periodic)[4]]", Op.vstack(F, T)],
  ["[fourier[4], laplacian[4]]", Op.hstack(F, L)],
  ["blockDiag(fourier[4], laplacian[4])", Op.blockDiag(F, L)],
  ["wavelet(db4, 3 levels, axes 1)[8×64]", Op.wavelet([8, 64], { family: "db4", axes: [-1] })],
  ["fourier(axes 0, uncentered)[2×3]", Op.fourier([2, 3], { axes: [0], centered: false })],
  ["reshape[6 → 2×3]", Op.reshape([6], [2, 3])],
])("shows %s", (text, A) => {
  expect(Op.show(A)).toBe(text)
  expect(`${A}`).toBe(text)
})
