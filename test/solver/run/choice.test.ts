import { Op, Penalty, Solver, Vec } from "schur"
import { expect, test } from "vitest"
import { run } from "../../support/values.ts"

const shape = [16, 16]
const masked = Op.compose(Op.mask(Vec.real(Array.from({ length: 16 }, (_, k) => k % 3)), shape), Op.fourier(shape))
const b = Op.apply(masked, Vec.random(shape, { seed: 1 }))
const l1 = (F, p = 1) => Penalty.lp(F, { p, tau: 0.1 })
const W = Op.wavelet(shape, { family: "haar" })

test.each([
  ["least squares", {}, {}, "gcgls"],
  ["a weak Laplacian", { penalty: Penalty.quadratic(Op.laplacian(shape), { tau: 0.1 }) }, {}, "gcgls"],
  ["a strong Laplacian", { penalty: Penalty.quadratic(Op.laplacian(shape), { tau: 1000 }) }, {}, "gcgme"],
  ["exact data", { C: Op.zero(shape), penalty: l1(W) }, {}, "irls"],
  ["wavelet ℓ1", { penalty: l1(W) }, {}, "fista"],
  ["total variation", { penalty: l1(Op.gradient(shape)) }, {}, "admm"],
  ["p = ½", { penalty: l1(W, 0.5) }, {}, "irls"],
  ["p = ½ with a sign", { penalty: l1(Op.gradient(shape), 0.5), constraint: { nonNegative: true } }, {}, "admm"],
  ["least squares with a sign", { constraint: { nonNegative: true } }, {}, "fista"],
  ["options of IRLS", { penalty: l1(W) }, { inner: "gcgme" }, "irls"],
])("%s", async (_, rest, options, method) => {
  const problem = { A: masked, b, ...rest }
  const { reason, ...choice } = await run(Solver.explain(problem, options))
  expect(choice.method).toBe(method)
  expect(reason).toMatch(/^\S.+\.$/)
  const [chosen, named] = await Promise.all(
    [options, { ...options, ...choice }].map((given) => run(Solver.solve(problem, { ...given, maxIterations: 20 }))),
  )
  expect([chosen.method, chosen.history]).toEqual([method, named.history])
})

test("a shared eigenbasis is solved in a step", async () => {
  const penalty = Penalty.lp(Op.gradient(shape, { boundary: "periodic" }), { p: 2, tau: 1e-3 })
  expect(await run(Solver.solve({ A: masked, b, penalty }))).toMatchObject({ status: "converged", iterations: 1 })
})
