// Solves inside an Effect application: side by side, under deadlines, with typed errors. Run: npx tsx examples/embed.ts
import { Effect, Option } from "effect"
import { Op, Penalty, Solver } from "schur"
import { Mri } from "schur/mri"

const shape = [96, 96]
const A = Op.compose(Op.mask(Mri.variableDensityMask(shape, { fraction: 0.3, seed: 1 })), Op.fourier(shape))
const b = Op.apply(A, Mri.sheppLogan(96))
const problem = (tau: number): Solver.Problem => ({ A, b, penalty: Penalty.lp(Op.gradient(shape), { p: 1, tau }) })

const program = Effect.gen(function* () {
  const sweep = yield* Effect.forEach([1e-3, 1e-2], (tau) => Solver.solve(problem(tau), { tolerance: 1e-3 }), {
    concurrency: 2,
  })
  console.log("Side by side:", sweep.map(({ status, objective }) => `${status} at ${objective.toFixed(3)}`).join(", "))

  const endless = { tolerance: 0, maxIterations: 1e9 }
  const late = yield* Solver.solve(problem(1e-5), endless).pipe(Effect.timeoutOption("50 millis"))
  console.log("Under a deadline:", Option.isNone(late) ? "interrupted, and its memory released" : late.value.status)

  const best = yield* Solver.iterate(problem(1e-3), endless).pipe(Solver.bestWithin("500 millis"))
  if (Option.isSome(best))
    console.log(`The best in half a second: step ${best.value.iterations}, of shape ${best.value.x.shape}`)

  const recovered = yield* Solver.gcgls(problem(1e-3)).pipe(
    Effect.catchTag("UnsupportedError", (error) => Effect.as(Effect.logInfo(error.message), undefined)),
  )
  console.log("A method that does not apply gives a typed error:", recovered === undefined)
})
await Effect.runPromise(program.pipe(Effect.withSpan("reconstruction service")))
