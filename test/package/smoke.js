// Uses every entry point as an installed package, on threads, and prints what it found.
import { Effect } from "effect"
import { Op, Penalty, Solver, Threads, Vec } from "schur"
import { Io } from "schur/io"
import { Laws } from "schur/laws"
import { Mri } from "schur/mri"

const shape = [160, 150]
const A = Op.compose(Op.mask(Mri.variableDensityMask(shape, { seed: 1 })), Op.fourier(shape))
await Laws.assert(Laws.operator(Op.wavelet([6, 5], { family: "db2" })), { numRuns: 3 })

const program = Effect.gen(function* () {
  const stated = {
    A,
    b: Op.apply(A, Vec.random(shape, { seed: 2 })),
    penalty: Penalty.lp(Op.gradient(shape), { p: 1, tau: 0.1 }),
  }
  const { problem } = yield* Io.decodeProblem(yield* Io.encodeProblem(stated))
  const { x, objective } = yield* Solver.solve(problem, { maxIterations: 20 })
  const [file] = yield* Io.write("x.mat", x)
  const { values } = yield* Io.read(file)
  return { objective, roundTrip: Vec.norm(Vec.subtract(values, x)) }
})
console.log(JSON.stringify(await Effect.runPromise(program.pipe(Effect.provide(Threads.layer({ count: 2 }))))))
