import { Effect } from "effect"
import { Op, Penalty, Solver } from "schur"
import { Mri } from "schur/mri"

const shape = [128, 128]
const A = Op.compose(Op.mask(Mri.variableDensityMask(shape, { fraction: 0.3, seed: 1 })), Op.fourier(shape))
const b = Op.apply(A, Mri.sheppLogan(128))
const sparse = Penalty.lp(Op.wavelet(shape, { family: "db4", levels: 3 }), { p: 1, tau: 1e-3 })
const penalty = Penalty.sum(sparse, Penalty.lp(Op.gradient(shape), { p: 1, tau: 3e-3 }))
const { x, status } = await Effect.runPromise(Solver.solve({ A, b, penalty }).pipe(Effect.timeout("1 minute")))
