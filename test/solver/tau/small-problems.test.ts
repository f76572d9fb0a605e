import { Op, Penalty, Solver, Vec } from "schur"
import { expect, test } from "vitest"
import { expectClose, run } from "../../support/values.ts"

const range = (count, at) => Array.from({ length: count }, (_, k) => at(k))
const ridge = (n) => Penalty.lp(Op.identity([n]), { p: 2, tau: 1 })

/** Solves M·X = B for a positive definite M, by Gauss–Jordan elimination. */
const eliminate = (M, B) => {
  const rows = M.map((row, i) => [...row, ...B[i]])
  rows.forEach((_, i) => {
    const pivot = rows[i].map((entry) => entry / rows[i][i])
    rows.forEach((row, j) => (rows[j] = j === i ? pivot : row.map((entry, k) => entry - row[i] * pivot[k])))
  })
  return rows.map((row) => row.slice(M.length))
}

test.each([1, 2, 3, 4, 5])("foxgood with seed %d has the scores and the minimum of exact GCV", async (seed) => {
  const n = 64
  const u = range(n, (i) => (i + 0.5) / n)
  const rows = u.map((s) => u.map((t) => Math.hypot(s, t) / n))
  const A = Op.dense(Vec.real(rows.flat(), [n, n]))
  const clean = Op.apply(A, Vec.real(u))
  const b = Vec.add(clean, Vec.scale(Vec.random([n], { seed }), (0.01 * Vec.norm(clean)) / 8))
  const { tau, path, solution, warning } = await run(Solver.chooseTau({ A, b, penalty: ridge(n) }))
  const gram = rows.map((p) => rows.map((q) => p.reduce((sum, entry, k) => sum + entry * q[k], 0)))
  // The residual is τ(AAᵀ + τI)⁻¹b.
  const gcv = (at) => {
    const shifted = gram.map((row, i) => row.map((entry, j) => entry + at * Number(i === j)))
    const inverse = eliminate(
      shifted,
      range(n, (i) => range(n, (j) => Number(i === j))),
    )
    const trace = inverse.reduce((sum, row, i) => sum + row[i], 0)
    return (n * Vec.norm(Op.apply(Op.dense(Vec.real(inverse.flat(), [n, n])), b)) ** 2) / trace ** 2
  }
  for (const point of path.filter((point) => point.tau !== tau && point.tau > tau / 5 && point.tau < 5 * tau))
    expect(point.score / gcv(point.tau)).toBeCloseTo(1, 6)
  expect(gcv(tau)).toBeLessThan(Math.min(...[1 / 1.2, 1.2, 10, 100, 1e3].map((ratio) => gcv(tau * ratio))))
  const gradient = Op.apply(Op.adjoint(A), Vec.subtract(b, Op.apply(A, solution.x)))
  expectClose(Vec.scale(gradient, 1 / tau), solution.x, 1e-5)
  expect(warning).toBeUndefined()
})

const complex = (shape, seed) =>
  Vec.complex(
    Vec.toArrays(Vec.random(shape, { seed })).re,
    Vec.toArrays(Vec.random(shape, { seed: seed + 50 })).re,
    shape,
  )

test.each([{}, { real: true }, { support: Vec.real([1, 1, 0, 1, 1, 0]) }])(
  "scores agree with separate solves for complex data, C, a prior, a singular R and %o",
  async (constraint) => {
    const [m, n, noise] = [9, 6, 0.5]
    const A = Op.dense(complex([m, n], 1))
    const b = Vec.add(Op.apply(A, Vec.random([n], { seed: 2 })), complex([m], 3))
    const C = Op.diag(Vec.real(range(m, (i) => 1 + i / 3)))
    const penalty = (tau) =>
      Penalty.lp(Op.difference([n], { boundary: "neumann" }), { p: 2, tau, prior: complex([n], 4) })
    const { tau, path } = await run(Solver.chooseTau({ A, b, C, constraint, penalty: penalty(1) }, { noise }))
    const point = path.find((point) => point.tau < tau)
    const fit = async (data) =>
      Op.apply(
        A,
        (await run(Solver.solve({ A, b: data, C, constraint, penalty: penalty(point.tau) }, { tolerance: 1e-14 }))).x,
      )
    const center = await fit(b)
    let trace = 0
    for (let k = 0; k < 2 * m; k++) {
      const unit = Vec.complex(
        range(m, (i) => Number(i === k)),
        range(m, (i) => Number(i + m === k)),
      )
      trace += Vec.dot(unit, Vec.subtract(await fit(Vec.add(b, unit)), center)).re / 2
    }
    const whiten = Op.diag(Vec.real(range(m, (i) => (1 + i / 3) ** -0.5)))
    const residual = Vec.norm(Op.apply(whiten, Vec.subtract(center, b)))
    expect(point.residual).toBeCloseTo(residual, 5)
    expect(point.score).toBeCloseTo((residual ** 2 + noise ** 2 * (2 * trace - m)) / m, 5)
  },
)

test("a score without a minimum gives a warning", async () => {
  const problem = { A: Op.identity([20]), b: Vec.random([20], { seed: 1 }), penalty: ridge(20) }
  expect((await run(Solver.chooseTau(problem))).warning).toMatch(/no clear minimum/)
  expect((await run(Solver.chooseTau(problem, { rule: "discrepancy", noise: 9 }))).warning).toMatch(/Every τ/)
})

test("a factorized problem scales with its data, and takes zero data", async () => {
  const A = Op.dense(Vec.random([30, 12], { seed: 1 }))
  const b = Vec.add(Op.apply(A, Vec.random([12], { seed: 2 })), Vec.random([30], { seed: 3 }))
  const solved = async (size) =>
    (await run(Solver.chooseTau({ A, b: Vec.scale(b, size), penalty: ridge(12) }))).solution.x
  expectClose(Vec.scale(await solved(1e-9), 1e9), await solved(1), 1e-6)
  expect(Vec.norm(await solved(0))).toBe(0)
})
