import assert from "node:assert/strict"
import { Effect, Option, Stream } from "effect"
import { Op, Penalty, Solver, Spectral, Threads, Vec } from "schur"
import { holds, near } from "./support.js"

const run = Effect.runPromise
const [I, b] = [Op.identity([2]), Vec.real([3, 6])]
const ridge: Solver.Problem = { A: I, b, C: I, penalty: Penalty.quadratic(I, { tau: 2 }) }
const lasso: Solver.Problem = { A: I, b, penalty: Penalty.lp(I, { p: 1, tau: 1 }) }
const finds = async (solving: Effect.Effect<Solver.Solution, Solver.SolverError>, x: Array<number>) =>
  holds((await run(solving)).x, x, undefined, 1e-3)

const options: Solver.Options = { tolerance: 1e-8, maxIterations: 500, x0: Vec.zeros([2]), precision: "float64" }
const preconditioned: Solver.PreconditionedOptions = { ...options, preconditioner: "jacobi" }
const reweighting: Solver.ReweightingOptions = { outerIterations: 50, innerIterations: 5, epsilon: 1e-8 }
const irls: Solver.IrlsOptions = { ...reweighting, inner: "gcgme", schedule: "published" }
const admm: Solver.AdmmOptions = { ...options, rho: 1 }
const method: Solver.MethodName = "sparsa"
const solve: Solver.SolveOptions = { ...options, method }
const constraint: Solver.Constraint = { real: true, nonNegative: true, support: Vec.real([0, 1]) }

await finds(Solver.gcgls(ridge, preconditioned), [1, 2])
await finds(Solver.gcgls(ridge, { preconditioner: I }), [1, 2])
await finds(Solver.gcgme(ridge, options), [1, 2])
await finds(Solver.irls(lasso, irls), [2, 5])
await finds(Solver.irls(lasso, { inner: "gcgls", schedule: "safeguarded", preconditioner: "none" }), [2, 5])
await finds(Solver.firls(lasso, { ...reweighting, preconditioner: "pseudoDiagonal" }), [2, 5])
await finds(Solver.focuss({ A: Op.dense(Vec.real([1, 2], [1, 2])), b: Vec.real([1]) }, reweighting), [0, 0.5])
await finds(Solver.admm(lasso, admm), [2, 5])
await finds(Solver.fista(lasso, { precision: "float32" }), [2, 5])
await finds(Solver.solve(lasso, solve), [2, 5])
await finds(Solver.solve({ ...lasso, constraint }), [0, 5])
await finds(Effect.flatMap(Effect.succeed(lasso), Solver.solve), [2, 5])
const threads: Threads.Options = { count: 2 }
await finds(Effect.provide(Solver.sparsa(lasso), Threads.layer(threads)), [2, 5])
await finds(Effect.provide(Solver.solve(ridge), Threads.layer()), [1, 2])

// A solver of the user's own, and one of ours under the same type.
const first: Solver.Iterate = { x: b, objective: 9, history: [9], iterations: 0, method: "fista" }
const exact: Solver.Solver = (problem, { maxIterations = 1 } = {}) => {
  const solution: Solver.Solution = { ...first, x: problem.b, iterations: maxIterations, gap: 0, status: "converged" }
  return Effect.succeed(solution)
}
const wrapped: Solver.Solver<Solver.SolveOptions> = (problem, given) => Solver.solve(problem, { ...given, method })
for (const solver of [exact, wrapped, Solver.gcgls]) await finds(solver({ A: I, b }), [3, 6])

const advice: Record<Solver.Status, string> = { converged: "done", iterationLimit: "go on", stagnated: "give up" }
const solution = await run(Solver.solve(ridge))
const copy: Solver.Solution = { ...solution }
assert.equal(advice[copy.status], "done")
holds(copy.x, [1, 2])
near(copy.objective, 15)
near(copy.history.at(-1)!, 15)

const iterates: Stream.Stream<Solver.Iterate, Solver.SolverError> = Solver.iterate(lasso, solve)
holds((await run(Stream.runCollect(iterates))).at(-1)!.x, [2, 5], undefined, 1e-3)
assert.equal(
  Option.getOrThrow(await run(Solver.iterate(ridge).pipe(Solver.bestWithin("1 minute")))).status,
  "converged",
)
assert.equal(Option.getOrThrow(await run(Solver.bestWithin(60_000)(Stream.make(first)))).objective, 9)

const expected: Solver.Explanation = { method, reason: "It was asked for." }
assert.equal((await run(Solver.explain(lasso, solve))).method, expected.method)
assert.match((await run(Solver.explain(ridge))).reason, /\w/)

// The residual is τ/(1 + τ) of the data, and so half of it at τ = 1.
const tauOptions: Solver.TauOptions = { rule: "discrepancy", noise: Vec.norm(b) / 2 / Math.SQRT2, tolerance: 1e-8 }
const choice = await run(Solver.chooseTau({ A: I, b, penalty: Penalty.quadratic(I, { tau: 1 }) }, tauOptions))
const path: Array<Solver.TauPoint> = choice.path.map(({ tau, residual, penalty, score }) => ({
  tau,
  residual,
  penalty,
  score,
}))
const kept: Solver.TauChoice = { tau: choice.tau, penalty: choice.penalty, solution: choice.solution, path }
near(kept.tau, 1, 0.1)

const D = Op.diag(Vec.real([1, 2]))
const spectral: Spectral.Options = { tolerance: 1e-10, maxIterations: 50 }
const quadratic: Spectral.QuadraticProblem = { A: D, R: I, C: I }
const { smallest, largest } = await run(Spectral.eigenvalues(D, spectral))
const extremes: Spectral.Extremes = { smallest, largest }
const { gcgls, gcgme } = await run(Spectral.conditionNumbers({ ...quadratic, tau: 1 }, spectral))
const condition: Spectral.Condition = { value: gcgls.value, lower: gcgls.lower, upper: gcgls.upper }
near(extremes.largest / extremes.smallest, 2, 1e-6)
near(await run(Spectral.norm(D)), 2, 1e-6)
near(condition.value, 2.5, 1e-6)
near(gcgme.value, 2.5, 1e-6)
assert.ok((await run(Spectral.crossover({ ...quadratic, R: D }))) > 0)
