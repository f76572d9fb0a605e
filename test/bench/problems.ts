import { Loss, Op, Penalty, Vec } from "schur"
import { Mri } from "schur/mri"

export const problems = () => {
  const shape = [128, 128]
  const noisy = (A, x, deviation) => ({
    A,
    b: Vec.add(Op.apply(A, x), Vec.scale(Vec.random(A.codomain, { seed: 9 }), deviation)),
  })
  const head = Mri.sheppLogan(128)
  const M = Op.mask(Mri.variableDensityMask(shape, { fraction: 0.3, seed: 1 }))
  const sampled = { A: Op.compose(M, Op.fourier(shape)), b: Op.apply(M, noisy(Op.fourier(shape), head, 0.02).b) }
  const bell = Vec.real(
    Array.from({ length: 81 }, (_, k) => Math.exp(-((Math.floor(k / 9) - 4) ** 2 + ((k % 9) - 4) ** 2) / 4) / 12.5),
    [9, 9],
  )
  const blurred = noisy(Op.convolution(shape, bell), head, 0.01)
  const spikes = Vec.real(Vec.toArrays(Vec.random([1200], { seed: 2 })).re.map((value, k) => (k % 60 < 5 ? value : 0)))
  const regression = noisy(Op.scale(Op.dense(Vec.random([400, 1200], { seed: 1 })), 0.05), spikes, 0.01)
  const anglesDegrees = Array.from({ length: 36 }, (_, k) => 10 * k)
  const H = Mri.fieldEncoding({
    ...Mri.halbachField({ size: 40, fieldOfViewMeters: 0.14, anglesDegrees }),
    samples: 64,
    dwell: 5e-6,
  })
  const halbach = noisy(H, Mri.sheppLogan(40, { scale: 0.47, centerInHalfWidths: [0, 0.55] }), 0.005)

  const [W, G, I] = [Op.wavelet(shape, { family: "db4", levels: 3 }), Op.gradient(shape), Op.identity([1200])]
  const l1 = (F, tau, p = 1) => Penalty.lp(F, { p, tau })
  const groups = Array.from({ length: 239 }, (_, g) => Array.from({ length: 10 }, (_, k) => 5 * g + k))
  const isotropic = Penalty.group(Op.gradient(shape, { boundary: "periodic" }), { groups: { axis: 0 }, tau: 2e-3 })
  const lowRank = Penalty.nuclear(Op.identity(shape), { tau: 0.02, axis: 0, block: 8 })
  const views = noisy(Op.radon(shape, { anglesDegrees: anglesDegrees.map((angle) => angle / 2) }), head, 0.3)
  return {
    "Fourier, wavelet ℓ1": { ...sampled, penalty: l1(W, 0.01) },
    "Fourier, total variation": { ...sampled, penalty: l1(G, 0.01) },
    "Fourier, wavelet and total variation": { ...sampled, penalty: Penalty.sum(l1(W, 0.005), l1(G, 0.005)) },
    "Fourier, wavelet tree": { ...sampled, penalty: Penalty.tree(W, { tau: 0.02 }) },
    "Fourier, weak Laplacian": { ...sampled, penalty: Penalty.quadratic(Op.laplacian(shape), { tau: 0.05 }) },
    "Fourier, strong Laplacian": { ...sampled, penalty: Penalty.quadratic(Op.laplacian(shape), { tau: 300 }) },
    "Blur, isotropic total variation": { ...blurred, penalty: isotropic },
    "Blur, non-negative total variation": { ...blurred, penalty: isotropic, constraint: { nonNegative: true } },
    "Blur, Huber": { ...blurred, penalty: Penalty.make(G, { potential: Penalty.huber(0.02), tau: 2e-3 }) },
    "Gaussian, lasso": { ...regression, penalty: l1(I, 0.02) },
    "Gaussian, overlapping groups": { ...regression, penalty: Penalty.group(I, { groups, tau: 0.03 }) },
    "Gaussian, p = 1.5": { ...regression, penalty: l1(I, 0.02, 1.5) },
    "Halbach, ridge": { ...halbach, penalty: l1(Op.identity([40, 40]), 1e-3, 2) },
    "Halbach, ℓ1": { ...halbach, penalty: l1(Op.identity([40, 40]), 0.01) },
    "Halbach, total variation": { ...halbach, penalty: l1(Op.gradient([40, 40]), 2e-3) },
    "Composite: Fourier, TGV": { ...sampled, penalty: Penalty.tgv(shape, { tau: 0.01 }) },
    "Composite: Fourier, low rank and total variation": { ...sampled, penalty: Penalty.sum(lowRank, l1(G, 0.005)) },
    "Composite: blur, ℓ1 data": { ...blurred, loss: Loss.l1, penalty: Penalty.scale(isotropic, 100) },
    "Composite: blur, Huber data, bounds": {
      ...blurred,
      loss: Loss.huber(0.01),
      penalty: l1(G, 0.1),
      constraint: { lower: 0, upper: 1 },
    },
    "Composite: Gaussian, ℓ1 data": { ...regression, loss: Loss.l1, penalty: l1(I, 1) },
    "Radon, total variation, bounds": { ...views, penalty: l1(G, 1), constraint: { lower: 0, upper: 1 } },
  }
}
