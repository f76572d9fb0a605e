import { Op, Penalty, Solver, Vec } from "schur"
import { expect, test } from "vitest"
import { run } from "../support/values.ts"

const A = Op.dense(Vec.random([16, 24], { seed: 1 }))
const b = Vec.random([16], { seed: 2 })
const I = Op.identity([24])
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
  expect(found).toMatchObject({ method: "admm" })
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
