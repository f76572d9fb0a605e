import { Op, Penalty, Vec } from "schur"

const shape = [64, 64]
const gradient = Op.gradient(shape, { boundary: "neumann" })
const W = Op.wavelet(shape, { family: "db4", levels: 3 })
const contrasts = Op.wavelet([3, ...shape], { family: "haar", axes: [1, 2] })

const penalties = {
  anisotropicTv: Penalty.lp(gradient, { p: 1, tau: 0.01 }),
  isotropicTv: Penalty.group(gradient, { groups: { axis: 0 }, tau: 0.01 }),
  secondOrder: Penalty.lp(Op.gram(gradient), { p: 2, tau: 0.1 }),
  huberTv: Penalty.make(gradient, { potential: Penalty.huber(0.05), groups: { axis: 0 }, tau: 0.01 }),
  nearYesterday: Penalty.lp(W, { p: 1, tau: 0.01, prior: Vec.random(shape, { seed: 1 }) }),
  tree: Penalty.tree(W, { tau: 0.01 }),
  joint: Penalty.group(contrasts, { groups: { axis: 0 }, tau: 0.01 }),
}
console.log(Penalty.value(penalties.isotropicTv, Vec.random(shape, { seed: 2 })))
