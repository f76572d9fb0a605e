// CT from 20 views: the least total variation among the images that fit the data to within its noise.
import { Effect } from "effect"
import { Loss, Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { shape, show } from "./show.ts"

const truth = Mri.sheppLogan(shape[0])
const A = Op.radon(shape, { anglesDegrees: Array.from({ length: 20 }, (_, k) => 9 * k) })
const noise = Vec.scale(Vec.random(A.codomain, { seed: 1 }), 0.1)
const b = Vec.add(Op.apply(A, truth), noise)

const problem = {
  A,
  b,
  loss: Loss.within(Vec.norm(noise)),
  penalty: Penalty.group(Op.gradient(shape), { groups: { axis: 0 }, tau: 1 }),
  constraint: { lower: 0, upper: 1 },
}
const program = Effect.gen(function* () {
  const plain = yield* Solver.solve({ A, b }, { maxIterations: 20 })
  const sparse = yield* Solver.solve(problem, { tolerance: 1e-3 })
  yield* show("sparse-view-ct", truth, { "least squares": plain.x, "total variation": sparse.x })
})
await Effect.runPromise(program)
