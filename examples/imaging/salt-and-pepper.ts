// Deblurring where a fifth of the pixels are black or white: an ℓ1 data term ignores them, and squares cannot.
import { Effect } from "effect"
import { Loss, Op, Penalty, Solver, Vec } from "schur"
import { blur, chance, scene, shape, show } from "./show.ts"

const b = Vec.map(Op.apply(blur, scene), (value) => (chance() < 0.2 ? Math.round(chance()) : value))
const problem = { A: blur, b, penalty: Penalty.tgv(shape, { tau: 0.05 }), constraint: { lower: 0, upper: 1 } }

const program = Effect.gen(function* () {
  const squares = yield* Solver.solve(problem, { tolerance: 1e-3 })
  const robust = yield* Solver.solve({ ...problem, loss: Loss.l1 }, { tolerance: 1e-3 })
  yield* show("salt-and-pepper", scene, { data: b, squares: squares.x, ℓ1: robust.x })
})
await Effect.runPromise(program)
