// Reconstructs a phantom from 30% of its k-space, and sends a picture ten times a second.
import { Effect, Stream } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"

export interface Frame {
  readonly magnitudes: Float64Array
  readonly text: string
}

const shape = [128, 128]
const A = Op.compose(Op.mask(Mri.variableDensityMask(shape, { fraction: 0.3, seed: 1 })), Op.fourier(shape))
const penalty = Penalty.lp(Op.gradient(shape), { p: 1, tau: 1e-3 })
const iterates = Solver.iterate({ A, b: Op.apply(A, Mri.sheppLogan(128)), penalty }, { tolerance: 1e-4 })

let sentAt = -Infinity
const send = ({ x, iterations, status }: Solver.Iterate): void => {
  if (!status && performance.now() - sentAt < 100) return
  sentAt = performance.now()
  const frame: Frame = { magnitudes: Vec.toArrays(Vec.abs(x)).re, text: `Step ${iterations}: ${status ?? "running"}` }
  postMessage(frame)
}

// Aborting ends the solve, and frees its memory.
const controller = new AbortController()
onmessage = () => controller.abort()
const solving = Stream.runForEach(iterates, (iterate) => Effect.sync(() => send(iterate)))
void Effect.runPromiseExit(solving, { signal: controller.signal })
