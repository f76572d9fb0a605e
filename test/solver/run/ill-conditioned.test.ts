import { Op, Penalty, Solver, Vec } from "schur"
import { expect, test } from "vitest"
import { failure, run } from "../../support/values.ts"

const A = Op.dense(Vec.random([16, 24], { seed: 1 }))
const b = Vec.random([16], { seed: 2 })
const I = Op.identity([24])
const runningSum = (values) => [...values].map((_, k) => values.slice(0, k + 1).reduce((sum, value) => sum + value))
const variances = (decades) => Op.diag(Vec.real(Array.from({ length: 16 }, (_, k) => 10 ** ((-decades * k) / 15))))

test("GCGLS does not stop once only the most precise data are fitted", async () => {
  const problem = { A, b, C: variances(10), penalty: Penalty.lp(I, { p: 2, tau: 1 }) }
  const [primal, dual] = [await run(Solver.gcgls(problem)), await run(Solver.gcgme(problem, { tolerance: 1e-13 }))]
  expect(primal.status).toBe("converged")
  expect(primal.objective / dual.objective).toBeCloseTo(1, 5)
})

test("solve goes on with another method where FISTA runs out of steps, unless the steps are limited", async () => {
  const problem = { A, b, C: variances(8), penalty: Penalty.lp(I, { p: 1, tau: 0.1 }) }
  const [found, best] = [await run(Solver.solve(problem)), await run(Solver.firls(problem))]
  expect(found).toMatchObject({ method: "direct", status: "converged" })
  expect(found.objective / best.objective).toBeCloseTo(1, 3)
  expect(await run(Solver.solve(problem, { maxIterations: 50 }))).toMatchObject({ method: "fista", iterations: 50 })
})

test.each(["fista", "sparsa", "admm"])("%s takes an operator and data of size 1e8 in float32", async (name) => {
  const problem = { A: Op.scale(A, 1e8), b: Vec.scale(b, 1e8), penalty: Penalty.lp(I, { p: 1, tau: 1e16 }) }
  const [single, double] = [
    await run(Solver[name](problem, { precision: "float32" })),
    await run(Solver[name](problem)),
  ]
  expect(single.objective / double.objective).toBeCloseTo(1, 3)
})

test("the tiny first steps under a huge τ are not taken for convergence", async () => {
  const ramp = Vec.real(Array.from({ length: 24 }, (_, k) => k - 5))
  const penalty = Penalty.lp(Op.difference([24], { boundary: "neumann" }), { p: 2, tau: 1e8 })
  const { x } = await run(Solver.solve({ A: I, b: ramp, penalty, constraint: { nonNegative: true } }))
  for (const value of Vec.toArrays(x).re) expect(value).toBeCloseTo(6.5, 1)
})

test.each([
  ["float32", 1e-25],
  ["float64", 1e-170],
])("data that would underflow in %s is refused", async (precision, size) =>
  expect((await failure(Solver.solve({ A, b: Vec.scale(b, size) }, { precision }))).message).toMatch(/too small for/),
)

test("a wrong adjoint that sends a solve off is an error, not a result", async () => {
  const S = Op.make({
    name: "running sum",
    domain: [31],
    codomain: [31],
    apply: (x) => Vec.real(runningSum(Vec.toArrays(x).re)),
    adjoint: (y) => Vec.real(runningSum(Vec.toArrays(y).re)),
    structure: { real: true },
  })
  const data = Vec.real(Array.from({ length: 31 }, (_, k) => Math.min(k, 40 - 2 * k)))
  const penalty = Penalty.lp(Op.difference([31], { boundary: "neumann" }), { p: 1, tau: 0.1 })
  expect((await failure(Solver.admm({ A: S, b: data, penalty }))).message).toMatch(/Laws\.operator/)
})
