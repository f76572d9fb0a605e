import * as Effect from "effect/Effect"
import { Op, Penalty, Solver, UnsupportedError, Vec } from "schur"
import { Laws } from "schur/laws"
import { describe, expect, test } from "vitest"
import { plantedProblems } from "../../laws/solver/planted.ts"

const failures = (solve, numRuns = 30) => Laws.check(Laws.convergence(solve), { seed: 1, numRuns, endOnFailure: true })

const METHODS = ["solve", "gcgls", "gcgme", "irls", "firls", "fista", "sparsa", "admm"]

describe.each(["float64", "float32"])("in %s", (precision) => {
  test.each(METHODS)("the claims of %s are true", (name) => {
    // A method that is going to give up would take thousands of steps to do so.
    const options = { precision, ...(name !== "solve" && name !== "direct" && { maxIterations: 300 }) }
    return Laws.assert(Laws.convergence(Solver[name], { options }), { seed: 1, numRuns: 8, endOnFailure: true })
  })
})

/** A user's CGLS, which says "converged" when its rule says so. */
const cgls =
  (isDone) =>
  ({ A, b, penalty, constraint }) => {
    if (penalty || constraint) throw new UnsupportedError({ message: "Only plain least squares." })
    const gradientAt = (x) => Op.apply(Op.adjoint(A), Vec.subtract(b, Op.apply(A, x)))
    const valueAt = (x) => Vec.norm(Vec.subtract(b, Op.apply(A, x))) ** 2 / 2
    let x = Vec.zeros(A.domain)
    let s = gradientAt(x)
    const first = Vec.norm(s)
    for (let k = 0, p = s; k < 50 && Vec.norm(s) > 0; k++) {
      const [before, squared] = [valueAt(x), Vec.norm(s) ** 2]
      x = Vec.add(x, Vec.scale(p, Vec.dot(p, s).re / Vec.norm(Op.apply(A, p)) ** 2))
      s = gradientAt(x)
      p = Vec.add(s, Vec.scale(p, Vec.norm(s) ** 2 / squared))
      if (isDone({ fall: 1 - valueAt(x) / before, gradient: Vec.norm(s) / first })) return { x, status: "converged" }
    }
    return { x, status: Vec.norm(s) > 0 ? "iterationLimit" : "converged" }
  }

const saying = (solve, status) => (problem, options) =>
  Effect.map(solve(problem, options), (solution) => ({ ...solution, status }))

test.each([
  ["a flat history", cgls(({ fall }) => fall < 1e-6)],
  ["a small normal residual", cgls(({ gradient }) => gradient < 1e-8)],
  ["a fixed number of steps", saying((problem) => Solver.fista(problem, { maxIterations: 200 }), "converged")],
])("a solver that takes %s for proof fails", async (_, solve) => {
  const [first] = await failures(solve, 100)
  expect(first.law).toBe("a claim of convergence is true")
  expect(first.message).toMatch(/says "converged", and J\(x\) − J\* is .* is allowed/)
})

test("a solver that drops the constraint fails", async () => {
  const [first] = await failures(({ constraint: _, ...problem }) => Solver.solve(problem))
  expect(first.message).toMatch(/x is negative/)
})

test.each([
  ["refuses everything", () => Effect.fail(new UnsupportedError({ message: "No." }))],
  ["never claims", saying(Solver.gcgls, "stagnated")],
  ["has no status", saying(Solver.gcgls, undefined)],
])("a solver that %s fails", async (_, solve) => {
  expect((await failures(solve, 3)).map(({ law }) => law)).toEqual(["it converges on a plain problem"])
})

test("a crash is no refusal", async () => {
  const [first] = await failures(() => Promise.reject(new TypeError("oops")), 1)
  expect(first.law).toBe("a claim of convergence is true")
  expect(first.message).toMatch(/oops/)
})

test.each(["graded", "gapped", "columns", "rows", "offset", "rank"])(
  "no point near a planted %s minimizer is lower",
  (flaw) => {
    for (const made of plantedProblems({ seed: 5, unknowns: 5, flaw, decades: 2, wide: false, misfit: -1, unit: 0 })) {
      const { A, b, penalty = Penalty.sum() } = made.problem
      const J = (x) =>
        Vec.norm(Vec.subtract(Op.apply(A, Vec.real(x)), b)) ** 2 / 2 + Penalty.value(penalty, Vec.real(x))
      const least = J(made.minimizer)
      expect(made.objective(made.minimizer) / least).toBeCloseTo(1, 10)
      for (const j of made.minimizer.keys())
        for (const step of [-1e-5, 1e-5]) {
          const moved = made.minimizer.with(j, made.minimizer[j] + step)
          if (!made.nonNegative || moved[j] >= 0) expect(J(moved)).toBeGreaterThan(least * (1 - 1e-12))
        }
    }
  },
)
