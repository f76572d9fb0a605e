// Deblurring a picture whose brightest pixel gets 20 photons, with the likelihood of the counts as the data term.
import { Effect } from "effect"
import { Loss, Op, Penalty, Solver, Vec } from "schur"
import { blur, chance, scene, shape, show } from "./show.ts"

const [photons, background] = [20, 0.5]
/** A Poisson count: how many exponential waits fit into the mean. */
const count = (mean: number): number => (mean < 0 ? -1 : 1 + count(mean + Math.log(chance())))

const A = Op.scale(blur, photons)
const b = Vec.map(Op.apply(A, scene), (mean) => count(mean + background))
const problem = {
  A,
  b,
  loss: Loss.poisson({ background }),
  penalty: Penalty.group(Op.gradient(shape, { boundary: "periodic" }), { groups: { axis: 0 }, tau: 1.5 }),
  constraint: { nonNegative: true },
}
const program = Effect.gen(function* () {
  const { x } = yield* Solver.solve(problem, { tolerance: 1e-4 })
  yield* show("few-photons", scene, { data: Vec.scale(b, 1 / photons), restored: x })
})
await Effect.runPromise(program)
