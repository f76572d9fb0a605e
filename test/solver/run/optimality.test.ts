import fc from "fast-check"
import { Op, Penalty, Solver, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { expectClose, failure, run } from "../../support/values.ts"

const METHODS = ["solve", "irls", "firls", "fista", "sparsa", "admm"]
const entries = (v) => [...Vec.toArrays(v).re]
const sizes = (v) => entries(Vec.abs(v))

const regression = fc
  .record({
    rows: fc.integer({ min: 2, max: 12 }),
    n: fc.integer({ min: 4, max: 12 }),
    seed: fc.nat(1e6),
    complex: fc.boolean(),
    size: fc.constantFrom(1e-6, 1, 1e6),
    share: fc.constantFrom(0.02, 0.2, 0.7),
    weighted: fc.boolean(),
  })
  .map(({ rows, n, seed, complex, size, share, weighted }) => {
    const A = Op.dense(Vec.random([rows, n], { seed, complex }))
    const b = Vec.scale(Vec.random([rows], { seed: seed + 1, complex }), size)
    const precisions = Vec.real(Array.from({ length: rows }, (_, k) => (weighted ? 1 + k : 1)))
    const C = Op.diag(Vec.real(entries(precisions).map((value) => 1 / value)))
    const residual = (x) => Vec.multiply(precisions, Vec.subtract(b, Op.apply(A, x)))
    const pull = (x) => Op.apply(Op.adjoint(A), residual(x))
    return { A, b, C, n, residual, pull, tau: share * Math.max(...sizes(pull(Vec.zeros([n])))) }
  })

const holds = (check) => fc.assert(fc.asyncProperty(regression, check), { seed: 7, numRuns: 25 })

/** J(x) − D(r) over J(x), at the multiple of the residual that the dual allows: an upper bound on the relative excess. */
const relativeGap = ({ b, C, residual, tau }, { x, objective }, dualNorm) => {
  const r = Vec.scale(residual(x), Math.min(1, tau / Math.max(dualNorm, 0)))
  return 1 - (Vec.dot(b, r).re - Vec.dot(r, Op.apply(C, r)).re / 2) / objective
}

describe.each(METHODS)("%s meets the optimality conditions", (method) => {
  const solve = ({ A, b, C }, penalty, constraint?) =>
    run(Solver[method]({ A, b, C, penalty, constraint }, { tolerance: 1e-11, maxIterations: 20_000 }))

  test("of the lasso", () =>
    holds(async (problem) => {
      const found = await solve(problem, Penalty.lp(Op.identity([problem.n]), { p: 1, tau: problem.tau }))
      expect(relativeGap(problem, found, Math.max(...sizes(problem.pull(found.x))))).toBeLessThan(1e-3)
    }))

  test("of total variation", () =>
    holds(async (problem) => {
      const found = await solve(problem, Penalty.lp(Op.difference([problem.n]), { p: 1, tau: problem.tau }))
      // The multiplier u with Tᴴu = Aᴴr is the running sum.
      const { re, im } = Vec.toArrays(problem.pull(found.x))
      const sums = re.map((_, k) => Math.hypot(...[re, im].map((part) => part.slice(0, k + 1).reduce((a, b) => a + b))))
      expect(relativeGap(problem, found, Math.max(...sums))).toBeLessThan(1e-3)
    }))

  test("of overlapping groups: no small move lowers the objective", () =>
    holds(async (problem) => {
      const { A, b, n, residual, tau } = problem
      const groups = Array.from({ length: n - 2 }, (_, g) => (g % 3 ? [g, g + 1] : [g, g + 1, g + 2]))
      const { x, objective } = await solve(problem, Penalty.group(Op.identity([n]), { groups, tau: tau / 3 }))
      const J = (point) => {
        const size = sizes(point)
        const penalty = groups.reduce((sum, group) => sum + Math.hypot(...group.map((k) => size[k])), 0)
        return Vec.dot(Vec.subtract(b, Op.apply(A, point)), residual(point)).re / 2 + (tau / 3) * penalty
      }
      expect(J(x) / objective).toBeCloseTo(1, 7)
      for (let k = 0; k < 2 * n; k++) {
        const move = Vec.real(
          Array.from({ length: n }, (_, i) => (i === k >> 1 ? (k % 2 ? 1e-3 : -1e-3) * Vec.norm(b) : 0)),
        )
        expect(J(Vec.add(x, move))).toBeGreaterThan(objective * (1 - 1e-7))
      }
    }))

  test("of a real lasso on a support", () =>
    holds(async (problem) => {
      const support = Array.from({ length: problem.n }, (_, k) => k % 3)
      const found = await solve(problem, Penalty.lp(Op.identity([problem.n]), { p: 1, tau: problem.tau }), {
        real: true,
        support: Vec.real(support),
      })
      expect(Vec.isReal(found.x) && entries(found.x).every((value, k) => support[k] || value === 0)).toBe(true)
      expect(
        relativeGap(
          problem,
          found,
          Math.max(...entries(problem.pull(found.x)).map((g, k) => support[k] && Math.abs(g))),
        ),
      ).toBeLessThan(1e-3)
    }))

  test.skipIf(method.endsWith("irls"))("of a non-negative lasso, as one term and as two", () =>
    holds(async (problem) => {
      const half = Penalty.lp(Op.identity([problem.n]), { p: 1, tau: problem.tau / 2 })
      for (const penalty of [Penalty.scale(half, 2), Penalty.sum(half, half)]) {
        const found = await solve(problem, penalty, { nonNegative: true })
        expect(Math.min(...entries(found.x))).toBeGreaterThanOrEqual(0)
        expect(relativeGap(problem, found, Math.max(...entries(problem.pull(found.x))))).toBeLessThan(1e-3)
      }
    }),
  )
})

describe("the methods agree on a sum of every kind of term", async () => {
  const shape = [20, 16]
  const A = Op.compose(Op.diag(Vec.random(shape, { seed: 1 })), Op.fourier(shape))
  const prior = Vec.random(shape, { seed: 3, complex: true })
  const penalty = Penalty.sum(
    Penalty.tree(Op.wavelet(shape, { family: "db2", levels: 2 }), { tau: 0.1 }),
    Penalty.group(Op.gradient(shape, { boundary: "neumann" }), { groups: { axis: 0 }, tau: 0.05, prior }),
    Penalty.make(Op.fourier(shape), { potential: Penalty.huber(0.3), tau: 0.05 }),
    Penalty.quadratic(Op.laplacian(shape), { tau: 0.02, prior }),
  )
  const problem = { A, b: Vec.random(shape, { seed: 2, complex: true }), penalty }
  const reference = await run(Solver.admm(problem, { tolerance: 1e-10 }))
  test.each([
    ...METHODS.map((method) => [method, {}]),
    ...["none", "jacobi", Op.identity(shape)].map((preconditioner) => ["firls", { preconditioner }]),
    ["admm", { rho: 0.3 }],
  ])("%s %o", async (method, options) => {
    const { objective, x, status } = await run(Solver[method](problem, options))
    expect(status).toBe("converged")
    expect(objective / reference.objective).toBeCloseTo(1, 4)
    expectClose(x, reference.x, 1e-2)
  })
})

test("IRLS over either Schur complement reaches one optimum with priors, a ridge and a complex sparse F", async () => {
  const [A, b, prior] = [
    Op.dense(Vec.random([8, 12], { seed: 1 })),
    Vec.random([8], { seed: 2 }),
    Vec.random([12], { seed: 3 }),
  ]
  const twisted = Op.compose(Op.gradient([12]), Op.diag(Vec.random([12], { seed: 4, complex: true })))
  for (const F of [Op.identity([12]), Op.difference([12]), Op.vstack(twisted, Op.identity([12]))]) {
    const penalty = Penalty.sum(
      Penalty.lp(F, { p: 1, tau: 0.3, prior }),
      Penalty.quadratic(Op.identity([12]), { tau: 0.1, prior: Vec.scale(prior, 2) }),
    )
    const { objective } = await run(Solver.fista({ A, b, penalty }, { tolerance: 1e-10 }))
    for (const inner of ["gcgls", "gcgme"])
      expect((await run(Solver.irls({ A, b, penalty }, { inner }))).objective / objective).toBeCloseTo(1, 4)
  }
})

test.each([undefined, 0.5])("FOCUSS recovers a sparse vector exactly with p = %s", async (p) => {
  const A = Op.dense(Vec.random([30, 80], { seed: 1 }))
  const truth = Vec.real(Array.from({ length: 80 }, (_, k) => (k % 17 === 3 ? k / 10 - 4 : 0)))
  const { x, status, objective } = await run(
    Solver.focuss({ A, b: Op.apply(A, truth), penalty: p && Penalty.lp(Op.identity([80]), { p, tau: 1 }) }),
  )
  expectClose(x, truth, 1e-5)
  expect(status).toBe("converged")
  expect(objective / sizes(truth).reduce((sum, t) => sum + t ** (p ?? 1) / (p ?? 1), 0)).toBeCloseTo(1, 3)
})

test("the preconditioner of total variation saves most CG steps in three dimensions", async () => {
  const shape = [12, 12, 12]
  const problem = {
    A: Op.fourier(shape),
    b: Vec.random(shape, { seed: 1, complex: true }),
    penalty: Penalty.lp(Op.gradient(shape), { p: 1, tau: 0.5 }),
  }
  const { objective } = await run(Solver.admm(problem))
  const excess = async (preconditioner, innerIterations) =>
    (await run(Solver.firls(problem, { preconditioner, innerIterations, outerIterations: 25, epsilon: 1e-8 })))
      .objective - objective
  expect(await excess("pseudoDiagonal", 5)).toBeLessThan(await excess("none", 20))
})

test.each([
  ["fista", { penalty: Penalty.lp(Op.gradient([4]), { p: 0.5, tau: 1 }) }, /not convex/],
  [
    "gcgme",
    { penalty: Penalty.quadratic(Op.laplacian([4]), { tau: 1 }), constraint: { support: Vec.real([1, 0, 1, 1]) } },
    /support/,
  ],
  ["focuss", { C: Op.identity([4]) }, /covariance/],
])("%s says what it cannot honor", async (method, rest, message) => {
  const error = await failure(Solver[method]({ A: Op.identity([4]), b: Vec.real([1, 2, 3, 4]), ...rest }))
  expect(error).toMatchObject({ _tag: "UnsupportedError", message: expect.stringMatching(message) })
})
