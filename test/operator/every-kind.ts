import * as Option from "effect/Option"
import { Op, Vec } from "schur"
import { Mri } from "schur/mri"

const same = (x) => x

/** One operator of every kind, built anew on each call. Those of two variants differ. */
export const everyKind = (variant = 0) => {
  const shape = [4, 4]
  const other = [4, 4 + 4 * variant]
  const random = (shape) => Vec.random(shape, { seed: 1 + variant })
  const D = () => Op.diag(random(shape))
  const F = () => Op.fourier(shape)
  const sparse = () =>
    Op.sparse({ shape: [2, 2], rows: [0, 1, 1, 0], columns: [0, 1, 0, 1], values: [3 + variant, 3, 1, 1] })
  return [
    Op.identity(other),
    Op.zero(shape, other),
    Op.reshape(shape, variant ? [2, 8] : [16]),
    Op.diag(random([4]), shape),
    Op.mask(Vec.real([1, variant])),
    Op.select(shape, [1, 2 + variant]),
    Op.dense(random(shape)),
    Op.sparse({ shape, rows: [0, 1 + variant], columns: [1, 2], values: [1, 2] }),
    Op.fourier(shape, { axes: [variant] }),
    Op.wavelet(shape, { family: "haar", levels: 1 + variant }),
    Op.difference(shape, { axis: variant }),
    Op.gradient(shape, { axes: [variant] }),
    Op.laplacian(other),
    Op.convolution(shape, random([3])),
    Op.pad(shape, { before: [1, variant] }),
    Op.patches(shape, {
      size: 2,
      positions: [
        [0, 1],
        [2, variant],
      ],
    }),
    Op.dct(shape, { axes: [variant] }),
    Op.radon(shape, { anglesDegrees: [10, 60 + variant] }),
    Op.haarFrame(shape, { axes: [variant] }),
    Op.nufft(shape, { trajectory: random([5, 2]) }),
    Mri.coils(random([2, 4, 4])),
    Mri.offResonance({ frequenciesHz: random(shape), readoutAxis: 1, dwellSeconds: 1e-3 }),
    Mri.fieldEncoding({
      fields: Vec.scale(Vec.abs(random([2, 4, 4])), 1e-5),
      centerField: 1e-5,
      samples: 3,
      dwell: 1e-5,
      t2: 0.1,
      sensitivity: random(shape),
    }),
    Op.make({
      domain: shape,
      codomain: shape,
      apply: same,
      adjoint: same,
      name: `own${variant}`,
      structure: { real: true },
      inverse: { apply: same, adjoint: same },
    }),
    ...[Op.compose, Op.add, Op.kron, Op.vstack, Op.hstack, Op.blockDiag].map((combine) => combine(F(), D())),
    Op.scale(F(), { re: 1, im: 2 + variant }),
    Op.adjoint(D()),
    Op.gram(D()),
    Option.getOrThrow(Op.inverse(sparse())),
  ]
}
