/** These problems are too large for a dense proof, so the estimate stands alone. */
import { Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { describe, expect, test } from "vitest"
import { expectClose, run } from "../../support/values.ts"

const n = 4000
const I = Op.identity([n])
const along = (value) => Vec.fromFunction([n], ([k]) => value(k))
const entries = (v) => Vec.toArrays(v).re

/** With a diagonal A each unknown is a problem of its own, solved by one shrinkage. */
const separable = (gains, tau, nonNegative = false) => {
  const b = Vec.random([n], { seed: 1 })
  const [a, data] = [entries(gains), entries(b)]
  const x = along((k) => {
    const pull = nonNegative ? Math.max(0, a[k] * data[k]) : a[k] * data[k]
    return (Math.sign(pull) * Math.max(0, Math.abs(pull) - tau)) / a[k] ** 2
  })
  const problem = { A: Op.diag(gains), b, penalty: Penalty.lp(I, { p: 1, tau }), constraint: { nonNegative } }
  const J = (v) => Vec.norm(Vec.subtract(Vec.multiply(gains, v), b)) ** 2 / 2 + Penalty.value(problem.penalty, v)
  return { problem, x, excess: (v) => J(v) / J(x) - 1 }
}

test.each([
  ["least squares", (F) => Penalty.lp(F, { p: 2, tau: 0 })],
  ["a ridge", (F, tau) => Penalty.lp(F, { p: 2, tau })],
  ["a lasso", (F, tau, weights) => Penalty.lp(I, { p: 1, tau, weights })],
])("the measure of %s depends on the units of neither the data, τ nor any unknown", async (name, penaltyOf) => {
  const A = Op.vstack(Op.diag(along((k) => 1 + (k % 3))), I)
  const b = Vec.random([2 * n], { seed: 1 })
  const measure = async (size, units) => {
    const penalty = penaltyOf(Op.diag(units), name === "a lasso" ? size / 2 : 0.5, units)
    const { x } = await run(Solver.solve({ A, b, penalty: penaltyOf(I, 0.5) }))
    const near = Vec.add(x, Vec.scale(Vec.random([n], { seed: 2 }), 1e-3))
    const x0 = Vec.multiply(
      Vec.scale(near, size),
      Vec.map(units, (unit) => 1 / unit),
    )
    const problem = { A: Op.compose(A, Op.diag(units)), b: Vec.scale(b, size), penalty }
    return (await run(Solver.fista(problem, { x0, maxIterations: 0 }))).optimality
  }
  const plain = await measure(
    1,
    along((k) => 1 + (k % 2)),
  )
  expect(plain).toBeGreaterThan(1e-7)
  expect(
    (await measure(
      2 ** -30,
      along((k) => 2 ** ((k % 41) - 20)),
    )) / plain,
  ).toBeCloseTo(1, 6)
})

describe.each([
  ["non-negative least squares", 0, true],
  ["a lasso with a small τ", 1e-7, false],
])("%s with a few weak columns", (_, tau, nonNegative) => {
  const { problem, excess } = separable(
    along((k) => (k % 50 === 0 ? 1e-5 : 1)),
    tau,
    nonNegative,
  )

  test.each(["fista", "sparsa", "admm"])("%s is right, or says that it may not be", async (method) => {
    const { x, status, optimality } = await run(Solver[method](problem, { maxIterations: 300 }))
    expect(status === "converged").toBe(optimality <= 1e-6)
    expect(status === "converged" && excess(x) > 1e-5).toBe(false)
    if (method === "fista") expect(status).not.toBe("converged")
  })

  test("solve gets there", async () => {
    const { x, status } = await run(Solver.solve(problem))
    expect(status).toBe("converged")
    expect(excess(x)).toBeLessThan(1e-5)
  })
})

test("the estimate follows the true excess, and the gap bounds it", async () => {
  const { problem, excess } = separable(
    along((k) => 0.1 + (k % 10) / 10),
    0.05,
  )
  for (const maxIterations of [10, 20, 40]) {
    const { x, optimality, gap, objective } = await run(Solver.fista(problem, { maxIterations }))
    expect(optimality / excess(x)).toBeGreaterThan(0.1)
    expect(optimality / excess(x)).toBeLessThan(30)
    expect(gap / objective).toBeGreaterThan(excess(x))
  }
})

test("a history that is flat without a solution is stagnated, and solve goes on in float64", async () => {
  // The offset takes up nearly all the digits of float32.
  const b = Vec.add(Vec.random([n], { seed: 1 }), Vec.real([3e6]))
  const problem = { A: I, b, penalty: Penalty.lp(Op.difference([n], { boundary: "neumann" }), { p: 2, tau: 3 }) }
  const centered = await run(Solver.gcgls({ ...problem, b: Vec.random([n], { seed: 1 }) }))
  const single = await run(Solver.gcgls(problem, { precision: "float32" }))
  expect(single.status).toBe("stagnated")
  const { x, status } = await run(Solver.solve(problem, { precision: "float32" }))
  expect(status).toBe("converged")
  expectClose(Vec.subtract(x, Vec.real([3e6])), centered.x, 1e-3)
})

test("without convexity, converged means stationary", async () => {
  const b = Vec.random([n], { seed: 1 })
  const problem = { A: I, b, penalty: Penalty.lp(I, { p: 0.5, tau: 0.2 }) }
  for (const method of ["irls", "fista"]) {
    const { x, status } = await run(Solver[method](problem))
    const data = entries(b)
    const slopes = entries(x).map((v, k) => (Math.abs(v) < 1e-3 ? 0 : v - data[k] + (0.2 * v) / Math.abs(v) ** 1.5))
    expect(status).toBe("converged")
    expect(Vec.norm(Vec.real(slopes)) / Vec.norm(b)).toBeLessThan(1e-3)
  }
  expect((await run(Solver.fista(problem, { x0: b, maxIterations: 0 }))).status).toBe("iterationLimit")
})

describe("exact data", () => {
  const exact = (A, x, rest) => ({ A, b: Op.apply(A, x), C: Op.zero(A.codomain), ...rest })

  test("non-negative basis pursuit finds the spikes, whatever the sizes of the rows", async () => {
    const spikes = Vec.fromFunction([300], ([k]) => (k % 30 ? 0 : 1 + k / 100))
    const rows = Op.diag(Vec.fromFunction([80], ([k]) => 10 ** (k % 7)))
    const A = Op.compose(rows, Op.dense(Vec.random([80, 300], { seed: 1 })))
    const rest = { penalty: Penalty.lp(Op.identity([300]), { p: 1, tau: 1 }), constraint: { nonNegative: true } }
    for (const method of ["solve", "admm"]) {
      const { x, status } = await run(Solver[method](exact(A, spikes, rest)))
      expect(status).toBe("converged")
      expectClose(x, spikes, 1e-4)
    }
  })

  test("total variation fills holes in a flat region with its value", async () => {
    const shape = [40, 40]
    const image = Vec.fromFunction(shape, ([i]) => (i < 20 ? 1 : 3))
    const known = Op.mask(Vec.fromFunction(shape, ([i, j]) => Number(i % 10 < 2 || i % 10 > 7 || j % 10 < 3)))
    const penalty = Penalty.group(Op.gradient(shape, { boundary: "neumann" }), { groups: { axis: 0 }, tau: 1 })
    const { x, status, objective } = await run(Solver.solve(exact(known, image, { penalty })))
    expect(status).toBe("converged")
    expect(objective).toBeCloseTo(80, 3)
    expectClose(x, image, 1e-4)
  })

  test("total variation recovers a phantom from a third of its spectrum", async () => {
    const [shape, head] = [[48, 48], Mri.sheppLogan(48)]
    const A = Op.compose(Op.mask(Mri.variableDensityMask(shape, { fraction: 0.4, seed: 1 })), Op.fourier(shape))
    const { x, status } = await run(
      Solver.solve(exact(A, head, { penalty: Penalty.lp(Op.gradient(shape), { p: 1, tau: 1 }) })),
    )
    expect(status).toBe("converged")
    expectClose(x, head, 1e-4)
  })

  test("where only some of the data is exact, the rest is shrunk", async () => {
    const [b, noisy] = [Vec.random([n], { seed: 1 }), along((k) => k % 2)]
    const { x, status } = await run(
      Solver.solve({ A: I, b, C: Op.diag(noisy), penalty: Penalty.lp(I, { p: 1, tau: 0.5 }) }),
    )
    const data = entries(b)
    expect(status).toBe("converged")
    expectClose(
      x,
      along((k) => Math.sign(data[k]) * Math.max(0, Math.abs(data[k]) - 0.5 * (k % 2))),
      1e-3,
    )
  })
})
