import { Effect } from "effect"
import { Op, Quality, Vec } from "schur"
import { Mri } from "schur/mri"

const [n, spokes] = [48, 40]
const points = Array.from({ length: spokes * 2 * n }, (_, k) => {
  const [angle, radius] = [(Math.PI * Math.floor(k / (2 * n))) / spokes, ((k % (2 * n)) - n) / 2]
  return [radius * Math.cos(angle), radius * Math.sin(angle)]
})
const trajectory = Vec.real(points.flat(), [spokes, 2 * n, 2])
const truth = Mri.sheppLogan(n)
const kspace = Mri.addNoise(Op.apply(Op.nufft([n, n], { trajectory }), truth), { deviation: 0.02, seed: 1 })

const { x } = await Effect.runPromise(Mri.reconstruct(kspace, { trajectory }))
console.log(Quality.snr(x, truth))
