import { Op, Penalty, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { finish } from "../../../src/runtime/machine/work.ts"
import { denseCost } from "../../../src/solver/dense/cost.ts"
import { minimizeDensely } from "../../../src/solver/dense/minimize.ts"

const list = (length, entry) => Array.from({ length }, (_, k) => entry(k))
const normals = (length, seed) => [...Vec.random([length], { seed }).re]
const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0)
const dense = (rows) => Op.dense(Vec.real(rows.flat(), [rows.length, rows[0].length]))
const solve = (problem) => {
  const found = finish(minimizeDensely(problem))
  return { ...found, ...found.evaluate(found.x), values: [...found.x.re] }
}
const close = (values, digits = 10) => values.map((value) => expect.closeTo(value, digits))
const expectOptimum = ({ objective, lowerBound }, optimum, tolerance = 1e-10) => {
  expect(Math.abs(objective / optimum - 1)).toBeLessThan(tolerance)
  expect(Math.abs(lowerBound / optimum - 1)).toBeLessThan(tolerance)
}

describe("a planted optimum is found and proved", () => {
  const n = 12
  const I = Op.identity([n])
  const x = normals(n, 1).map((value, j) => (j % 6 < 2 ? 0 : Math.abs(value)))
  const pairs = list(n / 2, (g) => [2 * g, 2 * g + 1])
  const smooth = { value: (t) => Math.hypot(t, 0.1), weight: (t) => 1 / Math.hypot(t, 0.1), convex: true }
  // Each has a subgradient at x, for τ = 1.
  const kinds = {
    ℓ1: [(tau) => Penalty.lp(I, { p: 1, tau }), (j) => (x[j] ? 1 : 0.3)],
    "p = 1.3": [(tau) => Penalty.lp(I, { p: 1.3, tau }), (j) => x[j] ** 0.3],
    ridge: [(tau) => Penalty.quadratic(I, { tau }), (j) => x[j]],
    groups: [
      (tau) => Penalty.group(I, { groups: pairs, tau }),
      (j) => (x[j] ? x[j] / Math.hypot(x[j], x[j ^ 1]) : 0.4),
    ],
    Huber: [(tau) => Penalty.make(I, { potential: Penalty.huber(0.5), tau }), (j) => Math.min(1, 2 * x[j])],
    "a user's potential": [(tau) => Penalty.make(I, { potential: smooth, tau }), (j) => x[j] * smooth.weight(x[j])],
  }
  for (const [name, [penaltyOf, slope]] of Object.entries(kinds))
    test(name, () => {
      for (const m of [8, 20])
        for (const tau of [1e-10, 1e-3, 10])
          for (const nonNegative of [false, true])
            for (const exact of [false, true]) {
              // A rank-one change makes Aᵀr the subgradient, so that x is optimal where b − Ax = τr.
              const r = normals(m, 2)
              const columns = list(n, (j) => {
                const column = normals(m, 10 + j)
                const wanted = slope(j) - (nonNegative && !x[j] ? 2 : 0)
                return column.map((value, i) => value + (r[i] * (wanted - dot(column, r))) / dot(r, r))
              })
              const rows = list(m, (i) => columns.map((column) => column[i]))
              const b = Vec.real(rows.map((row, i) => dot(row, x) + (exact ? 0 : tau * r[i])))
              const [penalty, C] = [penaltyOf(tau), exact ? Op.zero([m], [m]) : undefined]
              const found = solve({ A: dense(rows), b, C, penalty, constraint: { nonNegative } })
              expectOptimum(found, Penalty.value(penalty, Vec.real(x)) + (exact ? 0 : (tau * tau * dot(r, r)) / 2))
              expect(found.infeasibility).toBeLessThan(1e-14)
            }
    })
})

test("a polynomial on raw abscissae leaves the planted residual", () => {
  // The sixth difference is orthogonal to every polynomial of a lower degree, and all these numbers are exact.
  const residual = [1, -6, 15, -20, 15, -6, 1, 0, 0, 0, 0, 0]
  const rows = list(12, (i) => list(6, (power) => list(power, () => 300 + i).reduce((a, b) => a * b, 1)))
  const found = solve({ A: dense(rows), b: Vec.real(rows.map((row, i) => row[0] + row[2] + residual[i])) })
  expectOptimum(found, dot(residual, residual) / 2)
  // With a large residual, the error of x grows as the square of the condition number.
  expect(found.values).toEqual(close([1, 0, 1, 0, 0, 0], 4))
})

test("signs hold on columns of unlike size", () => {
  const A = dense(list(3, (i) => [1, 2000 + 10 * i]))
  const fit = (b) => solve({ A, b: Vec.real(b), constraint: { nonNegative: true } })
  expect(fit([300, 301, 302]).values).toEqual(close([100, 0.1]))
  const [t, b] = [list(3, (i) => 2000 + 10 * i), [99, 100, 101]]
  const slope = dot(t, b) / dot(t, t)
  const left = b.map((value, i) => value - slope * t[i])
  expectOptimum(fit(b), dot(left, left) / 2)
})

test("of many minimizers the shortest is given", () => {
  const problem = { A: dense([[1, 2, 0]]), b: Vec.real([5]) }
  for (const C of [undefined, Op.zero([1], [1])]) expect(solve({ ...problem, C }).values).toEqual(close([1, 2, 0]))
  const positive = solve({ ...problem, C: Op.zero([1], [1]), constraint: { nonNegative: true } })
  expect(positive).toMatchObject({ values: close([1, 2, 0]), objective: 0 })
})

test("zeros are exact, for a tiny τ and for a huge one", () => {
  const sparse = solve({
    A: dense([[1, 2]]),
    b: Vec.real([1]),
    penalty: Penalty.lp(Op.identity([2]), { p: 1, tau: 1e-12 }),
  })
  expect(sparse.values).toEqual([0, expect.closeTo(0.5, 11)])
  const penalty = Penalty.lp(Op.difference([4], { boundary: "neumann" }), { p: 1, tau: 1e12 })
  const flat = solve({ A: Op.identity([4]), b: Vec.real([1, 2, 3, 7]), penalty })
  expect(flat.values).toEqual([3.25, 3.25, 3.25, 3.25])
  expectOptimum(flat, 10.375)
  expect(flat.graininess / (1e12 * 3 * 6.5 * Number.EPSILON)).toBeCloseTo(1)
})

test("complex entries shrink by their magnitude toward a prior, within the support", () => {
  const [A, prior] = [Op.fourier([3]), Vec.real([1, 1, 0])]
  const b = Op.apply(A, Vec.complex([4, 1.5, 2], [4, 0, 0]))
  const problem = { A, b, penalty: Penalty.lp(Op.identity([3]), { p: 1, tau: 1, prior }) }
  const support = Vec.real([1, 1, 0])
  const found = solve({ ...problem, constraint: { support } })
  expect([...found.x.re, ...found.x.im]).toEqual(close([3.4, 1, 0, 3.2, 0, 0]))
  expectOptimum(found, 0.5 + 4 + 0.125 + 2)
  const real = solve({ ...problem, constraint: { support, real: true } })
  expect(real.values).toEqual(close([3, 1, 0]))
  expect(real.x.im).toBeUndefined()
})

test("a singular C makes part of the data exact", () => {
  // The noise is one number, added to both measurements.
  const C = dense(list(2, () => [4, 4]))
  const found = solve({ A: dense([[1], [2]]), b: Vec.real([4, 5]), C })
  expect(found.values).toEqual(close([1]))
  expectOptimum(found, 9 / 8)
  expect(found.evaluate(Vec.real([1.1])).infeasibility).toBeGreaterThan(0.01)
  const impossible = { A: dense([[1], [2]]), b: Vec.real([5, 4]), C, constraint: { nonNegative: true } }
  expect(() => solve(impossible)).toThrow(/must have an exact solution/)
})

test("an image is too large", () => {
  const costAt = (shape) => denseCost({ A: Op.fourier(shape), b: Vec.zeros(shape) })
  expect(costAt([4, 4])).toBeLessThan(1e7)
  expect(costAt([128, 128])).toBe(Infinity)
})
