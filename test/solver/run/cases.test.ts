import { Op, Penalty, Solver, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { expectClose, matrix, run } from "../../support/values.ts"

const I = Op.identity([2])
const D = Op.diag(Vec.real([1, 2]))
const ridge = (tau) => Penalty.lp(I, { p: 2, tau })
const lasso = Penalty.lp(I, { p: 1, tau: 1 })
const general = ["solve", "irls", "firls", "fista", "sparsa", "admm"]
const every = [...general, "gcgls", "gcgme"]
const tight = { tolerance: 1e-12 }

describe.each(every)("%s", (name) => {
  const solve = (problem, options?) => run(Solver[name](problem, options))
  // GCGME needs a penalty; this one moves the answer by 1e-12.
  const penalty = name === "gcgme" ? ridge(1e-12) : undefined

  test("zero data gives zero without a step", async () => {
    const found = await solve({ A: I, b: Vec.real([0, 0]), penalty: ridge(1) }, { x0: Vec.real([1, 1]) })
    expect(found).toMatchObject({ status: "converged", iterations: 0, objective: 0, history: [] })
    expect([...Vec.toArrays(found.x).re]).toEqual([0, 0])
  })

  test("exact convergence is no 0/0", async () => {
    const { x, status } = await solve({ A: I, b: Vec.real([1, 0]), penalty }, { tolerance: 0 })
    expectClose(x, Vec.real([1, 0]), 1e-7)
    expect(status).toBe("converged")
  })

  test.each([1e-3, 1e-30, 1e30])("the tolerance is relative for data of size %d", async (size) => {
    const { x } = await solve({ A: D, b: Vec.real([size, size]), penalty })
    expectClose(x, Vec.real([size, size / 2]), 1e-6)
  })

  test("τ is not squared", async () => {
    for (const penalty of [ridge(2), Penalty.quadratic(I, { tau: 2 })]) {
      const { x, objective } = await solve({ A: I, b: Vec.real([3, 0]), penalty })
      expectClose(x, Vec.real([1, 0]), 1e-6)
      expect(objective).toBeCloseTo(3, 10)
    }
  })

  test("a warm start has the right first residual", async () => {
    const { x } = await solve(
      { A: D, b: Vec.real([1, 1]), penalty: ridge(name === "gcgme" ? 1e-7 : 0) },
      { x0: Vec.real([5, 5]), ...tight },
    )
    expectClose(x, Vec.real([1, 0.5]), 1e-6)
  })

  test("a real unknown is solved as real", async () => {
    const A = Op.dense(Vec.complex([1, 0, 0, 1], [0, 1, 0, 0], [2, 2]))
    const { x } = await solve(
      { A, b: Vec.real([0, 1]), penalty: ridge(name === "gcgme" ? 1e-7 : 0), constraint: { real: true } },
      tight,
    )
    expect(Vec.isReal(x)).toBe(true)
    expectClose(x, Vec.real([0, 0.5]), 1e-6)
  })

  test("the inputs stay as they were, and a second run gives the same bits", async () => {
    const values = [1, 2]
    const [b, x0] = [Vec.real(values), Vec.real([3, 4])]
    const effect = Solver[name](
      {
        A: matrix([
          [1, 2],
          [3, 4],
        ]),
        b,
        penalty: ridge(0.1),
      },
      { x0 },
    )
    const first = await run(effect)
    values[0] = 7
    const second = await run(effect)
    expect([Vec.toArrays(second.x), second.history]).toEqual([Vec.toArrays(first.x), first.history])
    expect([b, x0].map((v) => [...Vec.toArrays(v).re])).toEqual([
      [1, 2],
      [3, 4],
    ])
  })
})

test.each(general)("%s shrinks a complex entry and a zero one", async (name) => {
  const { x } = await run(Solver[name]({ A: I, b: Vec.complex([3, 0], [4, 0]), penalty: lasso }))
  expectClose(x, Vec.complex([2.4, 0], [3.2, 0]), 1e-5)
})

test.each(["solve", "fista", "sparsa"])("%s returns the shrunk point, with its exact zero", async (name) => {
  const { re } = Vec.toArrays((await run(Solver[name]({ A: I, b: Vec.real([3, 0.5]), penalty: lasso }))).x)
  expect(re[0]).toBeCloseTo(2, 12)
  expect(Math.abs(re[1])).toBe(0)
})

test("C = 0 gives the least-norm solution of a consistent system", async () => {
  const problem = {
    A: matrix([
      [1, 1, 0],
      [0, 1, 1],
    ]),
    b: Vec.real([3, 3]),
    C: Op.zero([2]),
  }
  for (const solver of [Solver.gcgme, Solver.solve]) expectClose((await run(solver(problem))).x, Vec.real([1, 2, 1]))
})
