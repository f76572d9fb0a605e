import { Effect, Option, Stream } from "effect"
import { Op, Penalty, Solver, Threads } from "schur"
import { Mri } from "schur/mri"

const shape = [64, 64]
const A = Op.compose(Op.mask(Mri.variableDensityMask(shape, { seed: 1 })), Op.fourier(shape))
const problem = { A, b: Op.apply(A, Mri.sheppLogan(64)), penalty: Penalty.lp(Op.gradient(shape), { p: 1, tau: 1e-3 }) }

const program = Effect.gen(function* () {
  const best = yield* Solver.iterate(problem).pipe(
    Stream.tap(({ iterations, objective }) =>
      iterations % 50 === 0 ? Effect.log(iterations, objective) : Effect.void,
    ),
    Solver.bestWithin("200 millis"),
  )
  return Option.map(best, ({ x }) => x.shape)
})
console.log(await Effect.runPromise(program.pipe(Effect.provide(Threads.layer()))))
