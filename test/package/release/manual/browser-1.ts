import { Effect, Stream } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"

const shape = [64, 64]
const A = Op.compose(Op.mask(Mri.variableDensityMask(shape, { seed: 1 })), Op.fourier(shape))
const problem = { A, b: Op.apply(A, Mri.sheppLogan(64)), penalty: Penalty.lp(Op.gradient(shape), { p: 1, tau: 1e-3 }) }

let shownAt = -Infinity
const show = (iterate: Solver.Iterate): void => {
  if (!iterate.status && performance.now() - shownAt < 100) return
  shownAt = performance.now()
  // Read x inside the stream: later, that would repeat the solve.
  const pixels = Vec.toArrays(Vec.abs(iterate.x)).re
  console.log(iterate.iterations, iterate.objective, pixels.length)
}

const controller = new AbortController() // controller.abort() cancels the solve and frees its memory.
const solving = Stream.runForEach(Solver.iterate(problem), (iterate) => Effect.sync(() => show(iterate)))
await Effect.runPromiseExit(solving, { signal: controller.signal })
