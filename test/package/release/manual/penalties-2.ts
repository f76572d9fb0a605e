import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { Laws } from "schur/laws"

const cauchy: Penalty.Potential = {
  name: "cauchy",
  value: (t) => Math.log1p(t * t) / 2,
  weight: (t) => 1 / (1 + t * t),
}
await Laws.assert(Laws.potential(cauchy))

const penalty = Penalty.make(Op.difference([6], { boundary: "neumann" }), { potential: cauchy, tau: 2 })
const b = Vec.real([0.3, -0.2, 0.1, 9.8, 10.3, 9.9])
const { x } = await Effect.runPromise(Solver.solve({ A: Op.identity([6]), b, penalty }))
console.log(Vec.toArrays(x).re)
