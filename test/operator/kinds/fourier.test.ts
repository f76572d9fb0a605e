import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import * as Definition from "../../../laws/oracle/definitions.ts"
import * as M from "../../../laws/oracle/matrix.ts"
import { expectClose, relativeError } from "../../support/values.ts"

/** Some frequencies of the transform of one line, summed term by term. */
const naive = (x, centered, frequencies) => {
  const { re, im } = Vec.toArrays(x)
  const [n, origin] = [re.length, centered ? re.length >> 1 : 0]
  const [cos, sin] = [Math.cos, Math.sin].map((f) => re.map((_, k) => f((-2 * Math.PI * k) / n) / Math.sqrt(n)))
  const [real, imaginary] = [frequencies.map(() => 0), frequencies.map(() => 0)]
  frequencies.forEach((k, at) => {
    for (let j = 0; j < n; j++) {
      const turn = ((((k - origin) * (j - origin)) % n) + n) % n
      real[at] += re[j] * cos[turn] - im[j] * sin[turn]
      imaginary[at] += re[j] * sin[turn] + im[j] * cos[turn]
    }
  })
  return Vec.complex(real, imaginary)
}

const upTo = (count) => Array.from({ length: count }, (_, k) => k)

test.each([true, false])("every length up to 232 equals the naive sum, and inverts (centered: %s)", (centered) => {
  for (let n = 1; n <= 232; n++) {
    const [F, x] = [Op.fourier([n], { centered }), Vec.random([n], { seed: n, complex: true })]
    const y = Op.apply(F, x)
    expect(relativeError(y, naive(x, centered, upTo(n))), `length ${n}`).toBeLessThan(1e-14)
    expect(relativeError(Op.apply(Op.adjoint(F), y), x), `length ${n}`).toBeLessThan(1e-14)
  }
})

test.each([257, 1009, 3721, 4096, 4489, 7919, 30030, 65537])("the length %d", (n) => {
  const frequencies = upTo(24).map((k) => (k * 7901) % n)
  const x = Vec.random([n], { seed: 1, complex: true })
  const y = Op.apply(Op.fourier([n]), x)
  // The naive sum of n terms itself rounds by √n·ε.
  expectClose(Op.apply(Op.select([n], frequencies), y), naive(x, true, frequencies), 1e-13)
  expectClose(Op.apply(Op.adjoint(Op.fourier([n])), y), x, 1e-14)
})

test.each([
  [[67, 5], [0]],
  [
    [3, 71],
    [0, 1],
  ],
  [
    [14, 19],
    [0, 1],
  ],
  [
    [5, 6, 9],
    [0, 2],
  ],
  [
    [3, 1, 11, 7],
    [1, 2],
  ],
])("the shape %j along %j", (shape, axes) => {
  const x = Vec.random(shape, { seed: 1, complex: true })
  const expected = M.multiply(Definition.fourier(shape, axes, true), M.fromVec(x))
  expectClose(Op.apply(Op.fourier(shape, { axes }), x), M.toVec(expected, shape), 1e-14)
})

test.each([
  [[37], [37]],
  [[67], [67]],
  [
    [3, 46, 15],
    [46, 15],
  ],
  [
    [21, 10, 9],
    [10, 1],
  ],
  [
    [5, 6, 67],
    [5, 6, 67],
  ],
  [
    [4, 3, 35],
    [4, 1, 35],
  ],
])("Fᴴ·D·F on %j with factors %j equals its three parts in turn", (shape, factorShape) => {
  for (const complex of [false, true]) {
    const F = Op.fourier(shape, { centered: complex })
    const D = Op.diag(Vec.random(factorShape, { seed: 1, complex }), shape)
    for (const lift of [(A) => A, (A) => Op.kron(Op.identity([2]), A, Op.identity([3]))]) {
      const whole = lift(Op.compose(Op.adjoint(F), D, F))
      const x = Vec.random(whole.domain, { seed: 2, complex: true })
      const inTurn = (middle) => [F, middle, Op.adjoint(F)].reduce((v, A) => Op.apply(lift(A), v), x)
      expectClose(Op.apply(whole, x), inTurn(D), 1e-14)
      expectClose(Op.apply(Op.adjoint(whole), x), inTurn(Op.adjoint(D)), 1e-14)
    }
  }
})

test("Fᴴ·D·F is right where D has another shape", () => {
  const [F, values] = [Op.fourier([4, 6]), Vec.random([24], { seed: 1 })]
  const flat = Op.compose(Op.reshape([4, 6], [24]), F)
  const x = Vec.random([4, 6], { seed: 2, complex: true })
  const expected = Op.apply(Op.adjoint(flat), Vec.multiply(values, Op.apply(flat, x)))
  expectClose(Op.apply(Op.compose(Op.adjoint(flat), Op.diag(values), flat), x), expected, 1e-14)
})
