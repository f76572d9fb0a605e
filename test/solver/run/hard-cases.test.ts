/** Problems on which a history goes flat, or the normal residual gets small, long before the minimum. */
import * as Effect from "effect/Effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { range } from "../../census/draw.ts"
import { fromDense, norm, times, vector } from "../../census/matrix.ts"
import { expectClose, matrix, run } from "../../support/values.ts"

const METHODS = ["gcgls", "gcgme", "irls", "firls", "fista", "sparsa", "admm"]
const REFUSALS = ["UnsupportedError", "MissingInverseError"]

const nonNegative = { nonNegative: true }
const l1 = (n, tau) => Penalty.lp(Op.identity([n]), { p: 1, tau })
const entries = (v) => [...Vec.toArrays(v).re]

/** The x of each named method that says "converged". */
const claims = async (problem, options = {}) => {
  const found = []
  for (const name of METHODS) {
    const outcome = await run(Effect.catch(Solver[name](problem, options), Effect.succeed))
    if (outcome instanceof Error) expect(REFUSALS, `${name}: ${outcome.message}`).toContain(outcome._tag)
    else if (outcome.status === "converged") found.push([name, outcome.x])
  }
  return found
}

const solved = async (problem, options = {}) => {
  const { x, status } = await run(Solver.solve(problem, options))
  expect(status).toBe("converged")
  return x
}

const years = matrix([2000, 2010, 2020].map((year) => [1, year]))
const hilbert = matrix(range(10, (i) => range(8, (j) => 1 / (i + j + 1))))
const alternating = range(8, (k) => 1 + (k % 2))

describe.each([
  ["columns of unlike size", { A: years, b: Vec.real([99, 100, 101]) }, [-101, 0.1]],
  ["a crawl along a line fit", { A: years, b: Vec.real([300, 301, 302]), constraint: nonNegative }, [100, 0.1]],
  [
    "a crawl along one axis",
    { A: Op.diag(Vec.real([1, 1e-4])), b: Vec.real([1, 1]), constraint: nonNegative },
    [1, 1e4],
  ],
  ["a small τ", { A: matrix([[1, 2]]), b: Vec.real([1]), penalty: l1(2, 1e-7) }, [0, 0.5 - 1e-7 / 4]],
  [
    "a Hilbert matrix",
    { A: hilbert, b: Op.apply(hilbert, Vec.real(alternating)), constraint: nonNegative },
    alternating,
  ],
  [
    "non-negative basis pursuit",
    // Without the bound, [0, 0, -1/3, 0] would be cheaper.
    { A: matrix([[1, 2, -3, 0.5]]), b: Vec.real([1]), C: Op.zero([1]), penalty: l1(4, 1), constraint: nonNegative },
    [0, 0.5, 0, 0],
  ],
])("%s", (_, problem, minimizer) => {
  /** Entry by entry, since a small one may matter as much as a large one. */
  const expectRight = (x, tolerance, name) =>
    entries(x).forEach((value, k) =>
      expect(Math.abs(value - minimizer[k]), `${name}: x = ${entries(x)}`).toBeLessThan(
        tolerance * (Math.abs(minimizer[k]) || 1),
      ),
    )

  test("solve finds the minimizer", async () => expectRight(await solved(problem), 1e-4, "solve"))

  test.each([{}, { tolerance: 1e-12 }])("a named method with %o is right, or does not say so", async (options) => {
    for (const [name, x] of await claims(problem, options)) expectRight(x, 1e-3, name)
  })
})

describe("a lasso with a small τ in float32", () => {
  const tau = 1e-3
  const A = Op.dense(Vec.random([40, 100], { seed: 1 }))
  const truth = Vec.real(range(100, (k) => (k % 25 === 0 ? 1 : 0)))
  const problem = { A, b: Op.apply(A, truth), penalty: l1(100, tau) }
  const residualAt = (x) => Vec.subtract(problem.b, Op.apply(A, x))
  const J = (x) => Vec.norm(residualAt(x)) ** 2 / 2 + Penalty.value(problem.penalty, x)

  /** Any r with ‖Aᴴr‖∞ ≤ τ gives a lower bound on J, however it was found. */
  const lowerBound = async () => {
    const residual = residualAt((await run(Solver.solve(problem, { tolerance: 1e-12 }))).x)
    const r = Vec.scale(residual, tau / Math.max(...entries(Op.apply(Op.adjoint(A), residual)).map(Math.abs)))
    return Vec.dot(problem.b, r).re - Vec.norm(r) ** 2 / 2
  }

  test("solve reaches the minimum", async () => {
    expect(J(await solved(problem, { precision: "float32" })) / (await lowerBound())).toBeLessThan(1.001)
  })

  test("a named method does too, or does not say so", async () => {
    const least = await lowerBound()
    for (const [name, x] of await claims(problem, { precision: "float32" }))
      expect(J(x) / least, name).toBeLessThan(1.001)
  })
})

const residualOf = (rows, b, x) => norm(times(fromDense(rows), Vec.toArrays(x), { offset: vector(b) }))

const expectLeastResidual = async (rows, b, least) => {
  const problem = { A: matrix(rows), b: Vec.real(b) }
  for (const [name, x] of [["solve", await solved(problem)], ...(await claims(problem))])
    expect(Math.abs(residualOf(rows, b, x) / least - 1), name).toBeLessThan(1e-3)
}

/** The residual of a polynomial fit by orthogonal polynomials in the centered abscissa, which is well conditioned. */
const polynomialResidual = (abscissae, b, degree) => {
  const without = (v, basis) =>
    [...basis, ...basis].reduce((rest, q) => Vec.subtract(rest, Vec.scale(q, Vec.dot(q, rest).re)), v)
  const unit = (v) => Vec.scale(v, 1 / Vec.norm(v))
  const centered = Vec.real(abscissae.map((t) => t - (abscissae[0] + abscissae.at(-1)) / 2))
  const basis = [unit(Vec.real(b.map(() => 1)))]
  while (basis.length <= degree) basis.push(unit(without(Vec.multiply(centered, basis.at(-1)), basis)))
  return Vec.norm(without(Vec.real(b), basis))
}

// The condition numbers are NumPy's.
test.each([
  [2000, 2020, 1, "7e5"],
  [0, 100, 3, "1e6"],
  [0, 1, 10, "2e7"],
  [1900, 2000, 2, "2e10"],
  [1980, 2020, 2, "1e11"],
  [0, 1000, 4, "2e12"],
  [-9, -3, 7, "2e10"],
  [10, 20, 6, "8e11"],
  [0, 20, 8, "1e11"],
  [0, 1, 15, "1e11"],
  [1, 2, 9, "6e10"],
  [100, 110, 3, "7e10"],
])("a polynomial on [%d, %d] of degree %d, with a condition number of %s", async (from, to, degree) => {
  const abscissae = range(41, (k) => from + ((to - from) * k) / 40)
  const noise = entries(Vec.random([41], { seed: degree }))
  const b = noise.map((value, k) => Math.exp(k / 40) + Math.sin(k / 6) + 0.01 * value)
  const rows = abscissae.map((t) => range(degree + 1, (power) => t ** power))
  await expectLeastResidual(rows, b, polynomialResidual(abscissae, b, degree))
})

test("Longley's regression has its certified values", async () => {
  // Public data and values from NIST's Statistical Reference Datasets, after J. W. Longley (1967). Employment comes first.
  const table = [
    [60323, 83, 234289, 2356, 1590, 107608, 1947],
    [61122, 88.5, 259426, 2325, 1456, 108632, 1948],
    [60171, 88.2, 258054, 3682, 1616, 109773, 1949],
    [61187, 89.5, 284599, 3351, 1650, 110929, 1950],
    [63221, 96.2, 328975, 2099, 3099, 112075, 1951],
    [63639, 98.1, 346999, 1932, 3594, 113270, 1952],
    [64989, 99, 365385, 1870, 3547, 115094, 1953],
    [63761, 100, 363112, 3578, 3350, 116219, 1954],
    [66019, 101.2, 397469, 2904, 3048, 117388, 1955],
    [67857, 104.6, 419180, 2822, 2857, 118734, 1956],
    [68169, 108.4, 442769, 2936, 2798, 120445, 1957],
    [66513, 110.8, 444546, 4681, 2637, 121950, 1958],
    [68655, 112.6, 482704, 3813, 2552, 123366, 1959],
    [69564, 114.2, 502601, 3931, 2514, 125368, 1960],
    [69331, 115.7, 518173, 4806, 2572, 127852, 1961],
    [70551, 116.9, 554894, 4007, 2827, 130081, 1962],
  ]
  const certified = [
    -3482258.63459582, 15.0618722713733, -0.035819179292591, -2.02022980381683, -1.03322686717359, -0.0511041056535807,
    1829.15146461355,
  ]
  const [rows, b] = [table.map((row) => row.with(0, 1)), table.map(([employment]) => employment)]
  const x = await solved({ A: matrix(rows), b: Vec.real(b) })
  expectClose(Vec.real(entries(x).map((value, k) => value / certified[k])), Vec.real(certified.map(() => 1)), 1e-6)
  // The certified standard deviation of the residual, on 16 − 7 degrees of freedom.
  await expectLeastResidual(rows, b, 304.854073561965 * 3)
})
