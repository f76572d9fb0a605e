import assert from "node:assert/strict"
import { Effect } from "effect"
import fc from "fast-check"
import { Op, Penalty, Solver, Vec } from "schur"
import { Arbitrary, Laws } from "schur/laws"

const few = { numRuns: 3, seed: 1 }
const operator: Laws.OperatorOptions = { accuracy: 1e-9, norm: 1 }
const potential: Laws.PotentialOptions = { scale: 1 }
const settings: Laws.SolverOptions = { options: { maxIterations: 1000 }, accuracy: 1e-5 }
const promised: Laws.Solve = async (problem, options): Promise<Laws.Answer> => {
  const { x, objective } = await Effect.runPromise(Solver.gcgls(problem, options))
  return { x, objective }
}
const own: Laws.Law = {
  name: "a norm is not negative",
  property: fc.property(Arbitrary.vector([3]), (v) => Vec.norm(v) >= 0) as Laws.Law["property"],
}

const lists: Array<ReadonlyArray<Laws.Law>> = [
  [own],
  Laws.algebra(),
  Laws.expressions(),
  Laws.expressions({ depth: 1 }),
  ...[Op.laplacian([3])].map((A) => Laws.operator(A)),
  Laws.operator(Op.fourier([4]), operator),
  Laws.potential(Penalty.huber(1), potential),
  Laws.solver(promised, settings),
  Laws.conjugateGradient(Solver.gcgls, { system: "primal" }),
  Laws.conjugateGradient(Solver.gcgme, { system: "dual" }),
  Laws.schurComplements(Solver.gcgls, Solver.gcgme),
  Laws.descent(Solver.irls, { exponents: [1] }),
]
for (const laws of lists) await Laws.assert(laws, few)
for (const { property } of Laws.operator(Op.identity([2]))) await fc.assert(property, few)

const idle: Laws.Solve = ({ A }) => ({ x: Vec.zeros(A.domain) })
const [{ law, message, seed, path }] = await Laws.check(Laws.solver(idle), few)
const failure: Laws.Failure = { law, message, seed, path }
assert.equal(failure.seed, 1)

const one = <A>(arbitrary: fc.Arbitrary<A>): A => fc.sample(arbitrary, few)[0]
const shapes: Arbitrary.OperatorOptions = { domain: [2], codomain: [3], depth: 1 }
assert.deepEqual(one(Arbitrary.operator(shapes)).codomain, [3])
assert.deepEqual(one(Arbitrary.positiveDefinite([3], { condition: 10 })).domain, [3])
assert.equal(Vec.isReal(one(Arbitrary.vector(one(Arbitrary.shape()), { complex: false }))), true)
for (const { A, b } of [one(Arbitrary.problem()), one(Arbitrary.problem({ p: 1 }))])
  assert.deepEqual(b.shape, A.codomain)
