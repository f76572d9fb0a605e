import fc from "fast-check"
import { Op, Vec } from "schur"
import { Laws } from "schur/laws"
import { expect, test } from "vitest"

const ADJOINT = "⟨Ax, y⟩ = ⟨x, Aᴴy⟩"
const INVERSE = "the inverse, if any, is exact"
const WHOLE = "the matrix of A has the structure that A claims"
const claim = (property) => `A is ${property}, as it claims`

const square = (size, definition) => Op.make({ domain: [size], codomain: [size], ...definition })
const selfAdjoint = (size, apply, more) => square(size, { apply, adjoint: apply, ...more })
const by = (A, more) => ({ apply: (x) => Op.apply(A, x), adjoint: (y) => Op.apply(Op.adjoint(A), y), ...more })
const posing = (A, more) => square(A.domain[0], by(A, more))

/** Lifts a real function of arrays to vectors. */
const planes = (f) => (x) => {
  const { re, im } = Vec.toArrays(x)
  return Vec.complex(f(re), f(im))
}
const shift = (steps) => planes((a) => a.map((_, i) => a.at((i - steps) % a.length)))
const gain = (factor) => (x) => Vec.scale(x, factor)
const phases = Vec.random([6], { seed: 1, complex: true })
const matrix = (rows) => Op.dense(Vec.real(rows.flat(), [rows.length, rows.length]))
const ones = (size, changes = {}) => Vec.real(Object.assign(Array(size).fill(1), changes))

const trapezoid = (forgets) =>
  square(8, {
    name: "trapezoid",
    apply: planes((a) => a.map((_, i) => a.slice(0, i + 1).reduce((s, v) => s + v) - (a[0] + a[i]) / 2)),
    adjoint: planes((a) =>
      a.map((_, j) => {
        const later = a.slice(j + 1).reduce((s, v) => s + v, 0)
        return j > 0 ? later + a[j] / 2 : forgets ? later : later / 2
      }),
    ),
  })

let calls = 0
const wrong = [
  ["a missing conjugate", ADJOINT, selfAdjoint(6, (x) => Vec.multiply(phases, x))],
  ["a shifted index", ADJOINT, square(6, { apply: shift(1), adjoint: shift(-2) })],
  ["a gain of 1.00001", ADJOINT, square(6, { apply: gain(1), adjoint: gain(1.00001) })],
  ["a gain of 1.00001 at norm 1e-12", ADJOINT, square(6, { apply: gain(1e-12), adjoint: gain(1.00001e-12) })],
  ["a gain of 1 + 1e-12", ADJOINT, square(6, { apply: gain(1), adjoint: gain(1 + 1e-12) })],
  [
    "one wrong entry in 10,000",
    ADJOINT,
    square(1e4, { apply: gain(1), adjoint: by(Op.diag(ones(1e4, { 777: 1.001 }))).apply }),
  ],
  ["a forgotten ½ at one end", ADJOINT, trapezoid(true)],
  ["an affine map", "A is linear", selfAdjoint(6, (x) => Vec.add(x, Vec.real([1e-9])))],
  ["a conjugation", "A is linear", selfAdjoint(6, Vec.conjugate)],
  ["dropped imaginary parts", "A is linear", selfAdjoint(6, (x) => Vec.real(Vec.toArrays(x).re))],
  [
    "a threshold on small entries",
    "A is linear",
    selfAdjoint(
      6,
      planes((a) => a.map((v) => (Math.abs(v) < 1e-5 ? 0 : v))),
    ),
  ],
  [
    "single precision",
    "A is linear",
    selfAdjoint(
      6,
      planes((a) => a.map(Math.fround)),
    ),
  ],
  ["a nonlinear adjoint", "Aᴴ is linear", square(6, { apply: gain(1), adjoint: Vec.abs })],
  [
    "hidden state",
    "applying changes nothing, and gives the same bits again",
    selfAdjoint(6, (x) => Vec.scale(x, 1 + (calls++ % 3) * 2 ** -52)),
  ],
  ["a result of the wrong shape", "A is linear", selfAdjoint(6, () => Vec.zeros([5]))],
  ["a false unitary", claim("isometry"), posing(Op.scale(Op.fourier([6]), 1.00001), { structure: { unitary: true } })],
  ["a false unitary, in its AᴴA", "the fast AᴴA is AᴴA", posing(Op.difference([6]), { structure: { unitary: true } })],
  ["symmetric taken for Hermitian", claim("hermitian"), posing(Op.fourier([6]), { structure: { hermitian: true } })],
  ["a false diagonal", claim("diagonal"), posing(Op.laplacian([300]), { structure: { diagonal: true } })],
  ["a false real", claim("real"), posing(Op.diag(phases), { structure: { real: true } })],
  [
    "one negative eigenvalue in 2,000",
    claim("positiveSemidefinite"),
    posing(Op.diag(ones(2000, { 1234: -0.1 })), { structure: { positiveDefinite: true } }),
  ],
  [
    "a slightly negative eigenvalue",
    WHOLE,
    posing(
      matrix([
        [1, 1.000001],
        [1.000001, 1],
      ]),
      { structure: { positiveSemidefinite: true } },
    ),
  ],
  [
    "semidefinite taken for definite",
    WHOLE,
    posing(
      matrix([
        [1, 0.3],
        [0.3, 0.09],
      ]),
      { structure: { positiveDefinite: true } },
    ),
  ],
  [
    "a large operator that loses constants",
    claim("injective"),
    posing(Op.difference([500], { boundary: "neumann" }), { structure: { injective: true } }),
  ],
  [
    "an inexact inverse",
    INVERSE,
    selfAdjoint(6, gain(3), { inverse: { apply: gain(0.333333), adjoint: gain(0.333333) } }),
  ],
  [
    "an inverse with a wrong adjoint",
    INVERSE,
    square(6, { apply: shift(1), adjoint: shift(-1), inverse: { apply: shift(-1), adjoint: shift(-1) } }),
  ],
]

test.each(wrong)("%s breaks the law: %s", async (_, name, A) => {
  const laws = Laws.operator(A).filter((law) => law.name === name)
  expect(await Laws.check(laws, { seed: 1, endOnFailure: true })).toMatchObject([{ law: name }])
})

test("the corrected trapezoid sum passes", async () => {
  expect(await Laws.check(Laws.operator(trapezoid(false)), { seed: 1 })).toEqual([])
})

test("a failure names the law, the expression, the defect, a shrunk input and the seed, and replays", async () => {
  const laws = Laws.operator(trapezoid(true))
  const [{ law, message, seed, path }] = await Laws.check(laws, { seed: 42 })
  expect(message).toMatch(
    /^The law "⟨Ax, y⟩ = ⟨x, Aᴴy⟩" fails for trapezoid\[8\]: .* is [\d.]+, but at most [\d.e-]+ is allowed/,
  )
  expect(message).toContain("seed: 42")
  expect(message).toMatch(/Input: \{"x":(ones|zeros with \[0\] = -?1),"y":(ones|zeros with \[\d\] = -?1)\}/)
  const { property } = laws.find(({ name }) => name === law)
  expect(fc.check(property, { seed, path, numRuns: 1 }).errorInstance.message).toBe(message.split("\n")[0])
  await expect(Laws.assert(laws, { seed: 42 })).rejects.toThrow(message)
})

test("an operator that is approximate by design passes at its stated accuracy", async () => {
  const A = selfAdjoint(
    6,
    planes((a) => a.map(Math.fround)),
  )
  expect(await Laws.check(Laws.operator(A, { accuracy: 1e-7 }), { seed: 1 })).toEqual([])
})

test("terms that nearly cancel pass at the norm of the terms", async () => {
  const A = Op.add(
    Op.convolution([9], Vec.real([-1, 2, -1 + 1e-9]), { boundary: "zero" }),
    Op.scale(Op.laplacian([9]), -1),
  )
  expect(await Laws.check(Laws.operator(A), { seed: 1, numRuns: 20, endOnFailure: true })).not.toEqual([])
  expect(await Laws.check(Laws.operator(A, { norm: 4 }), { seed: 1, numRuns: 20 })).toEqual([])
})
