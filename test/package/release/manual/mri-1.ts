import { Effect } from "effect"
import { Op, Quality, Vec } from "schur"
import { Mri } from "schur/mri"

const truth = Mri.sheppLogan(96)
const lines = Mri.lineMask([96, 96], { axis: 1, fraction: 0.5, seed: 1 })
const kspace = Vec.multiply(lines, Mri.addNoise(Op.apply(Op.fourier([96, 96]), truth), { deviation: 0.05, seed: 2 }))

const { x, tau, noise } = await Effect.runPromise(Mri.reconstruct(kspace))
console.log(Quality.snr(x, truth), tau, noise?.deviation)
