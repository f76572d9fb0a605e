import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"

const A = Op.dense(Vec.random([40, 100], { seed: 1 }))
const b = Op.apply(A, Vec.real(Array.from({ length: 100 }, (_, k) => (k % 25 === 0 ? 1 : 0))))
const problem = { A, b, penalty: Penalty.lp(Op.identity([100]), { p: 1, tau: 0.1 }), constraint: { nonNegative: true } }

console.log((await Effect.runPromise(Solver.explain(problem))).reason)
const { objective, iterations, method, status } = await Effect.runPromise(Solver.solve(problem))
console.log(objective, iterations, method, status)
