import { Op, Penalty, Solver, Vec } from "schur"
import { expect, test } from "vitest"
import { failure, matrix, run } from "../../support/values.ts"

const I = Op.identity([2])
const b = Vec.real([1, 2])
const ridge = Penalty.quadratic(I, { tau: 1 })
const lasso = Penalty.lp(I, { p: 1, tau: 1 })
const indefinite = matrix([
  [1, 2],
  [2, 1],
])
const neumann = Op.difference([2], { boundary: "neumann" })
const custom = (apply) => Op.make({ name: "blur", domain: [2], codomain: [2], apply, adjoint: (y) => y })
const huge = Op.select([2 ** 15, 2 ** 15], [0, 1])

test.each([
  ["b of another shape", "solve", { A: I, b: Vec.real([1, 2, 3]) }, {}, "ShapeError", /\[3\].*\[2\]/],
  ["C of another shape", "solve", { A: I, b, C: Op.identity([3]) }, {}, "ShapeError", /C must/],
  [
    "a penalty on another shape",
    "solve",
    { A: I, b, penalty: Penalty.quadratic(Op.identity([3]), { tau: 1 }) },
    {},
    "ShapeError",
    /penalty/,
  ],
  ["NaN in b", "gcgls", { A: I, b: Vec.real([1, NaN]) }, {}, "InputError", /b holds NaN at flat index 1/],
  ["NaN in x0", "gcgls", { A: I, b }, { x0: Vec.real([Infinity, 0]) }, "InputError", /x0/],
  ["an array for b", "solve", { A: I, b: [1, 2] }, {}, "InputError", /Vec.real/],
  ["no problem", "solve", undefined, {}, "InputError", /problem/],
  ["a misspelled option", "solve", { A: I, b }, { maxIter: 3 }, "InputError", /"maxIter"/],
  ["a negative tolerance", "solve", { A: I, b }, { tolerance: -1 }, "InputError", /tolerance/],
  ["another method's option", "gcgls", { A: I, b }, { epsilon: 1 }, "UnsupportedError", /gcgls.*"epsilon"/],
  ["ℓ1 in GCGLS", "gcgls", { A: I, b, penalty: lasso }, {}, "UnsupportedError", /irls/],
  [
    "a sign constraint in IRLS",
    "irls",
    { A: I, b, penalty: lasso, constraint: { nonNegative: true } },
    {},
    "UnsupportedError",
    /non-negative/,
  ],
  ["an indefinite C", "gcgme", { A: I, b, C: indefinite, penalty: ridge }, {}, "IndefiniteError", /^C = .*indefinite/],
  ["a negative variance", "gcgls", { A: I, b, C: Op.diag(Vec.real([1, -1e-9])) }, {}, "IndefiniteError", /-1e-9/],
  [
    "an indefinite R that the data outweighs",
    "gcgls",
    { A: I, b, penalty: Penalty.quadratic(indefinite, { tau: 1e-3 }) },
    {},
    "IndefiniteError",
    /^R = /,
  ],
  [
    "an R that is not Hermitian",
    "gcgls",
    { A: I, b, penalty: Penalty.quadratic(Op.difference([2]), { tau: 1 }) },
    {},
    "IndefiniteError",
    /not Hermitian/,
  ],
  [
    "GCGME with a singular R",
    "gcgme",
    { A: I, b, penalty: Penalty.lp(neumann, { p: 2, tau: 1 }) },
    {},
    "MissingInverseError",
    /R⁻¹.*gcgls/,
  ],
  ["GCGME without a penalty", "gcgme", { A: I, b }, {}, "MissingInverseError", /R⁻¹/],
  [
    "IRLS over GCGME with a singular F",
    "irls",
    { A: I, b, penalty: Penalty.lp(neumann, { p: 1, tau: 1 }) },
    { inner: "gcgme" },
    "MissingInverseError",
    /FᴴDF/,
  ],
  [
    "GCGLS with a singular C",
    "gcgls",
    { A: I, b, C: Op.mask(Vec.real([1, 0])), penalty: ridge },
    {},
    "MissingInverseError",
    /C⁻¹.*gcgme/,
  ],
  [
    "CGME on an inconsistent system",
    "gcgme",
    { A: matrix([[1], [1]]), b, C: Op.zero([2]) },
    {},
    "BreakdownError",
    /exact solution/,
  ],
  ["data that overflows", "gcgls", { A: I, b: Vec.real([1e200, 1]) }, {}, "BreakdownError", /overflow/],
  [
    "a custom operator that throws",
    "gcgls",
    {
      A: custom(() => {
        throw new Error("no disk")
      }),
      b,
    },
    {},
    "OperatorError",
    /"blur" threw: no disk/,
  ],
  [
    "a custom operator of the wrong shape",
    "irls",
    { A: custom(() => Vec.real([1])), b, penalty: lasso },
    {},
    "OperatorError",
    /"blur" returned the shape \[1\]/,
  ],
  [
    "a potential that gives NaN",
    "irls",
    { A: I, b, penalty: Penalty.make(I, { tau: 1, potential: { name: "odd", value: (t) => t, weight: () => NaN } }) },
    {},
    "OperatorError",
    /"odd"/,
  ],
  ["a problem beyond 4 GiB", "solve", { A: huge, b }, {}, "MemoryError", /GiB/],
])("%s", async (_, method, problem, options, tag, message) => {
  const error = await failure(Solver[method](problem, options))
  expect(error._tag).toBe(tag)
  expect(error.message).toMatch(message)
})

test("a limit on the steps is a status, not an error", async () => {
  const problem = { A: Op.laplacian([50]), b: Vec.random([50], { seed: 1 }) }
  for (const maxIterations of [0, 3]) {
    const found = await run(Solver.gcgls(problem, { maxIterations }))
    expect(found).toMatchObject({ status: "iterationLimit", iterations: maxIterations })
  }
})

test("steps past the limit of rounding do no harm", async () => {
  const A = Op.dense(Vec.random([30, 10], { seed: 1 }))
  const problem = { A, b: Vec.random([30], { seed: 2 }) }
  const { x, status, iterations } = await run(Solver.gcgls(problem, { tolerance: 0 }))
  expect(["converged", "stagnated"]).toContain(status)
  expect(iterations).toBeLessThan(40)
  expect(Vec.norm(Op.apply(Op.adjoint(A), Vec.subtract(Op.apply(A, x), problem.b)))).toBeLessThan(1e-13)
})
