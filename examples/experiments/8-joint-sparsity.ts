/**
 * Three contrasts of one brain, each from its own quarter of k-space, reconstructed together and one by one.
 * After Chen, Huang, He and Li, CVPR 2014, section 5.5.
 */
import { Effect } from "effect"
import { Op, Penalty, Quality, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { ATLAS, atlasSlice } from "./support/data.ts"
import type { Experiment } from "./support/experiment.ts"
import { picture } from "./support/images.ts"

const TAU = 0.1
/** The one that the paper's figure shows. */
const SLICE = 89

export const measure = Effect.fnUntraced(function* (folder: string, seed: number, slice = SLICE) {
  const contrasts = yield* Effect.forEach(Object.values(ATLAS), (file) => atlasSlice(folder, file, 256, slice))
  const masks = contrasts.map(({ shape }, k) => Mri.variableDensityMask(shape, { seed: 3 * seed + k }))
  const truth = Vec.stack(contrasts)
  const A = Op.compose(Op.mask(Vec.stack(masks)), Op.fourier(truth.shape, { axes: [1, 2] }))
  const b = Op.apply(A, truth)
  const W = Op.wavelet(truth.shape, { family: "haar", levels: 4, axes: [1, 2] })
  const solve = Effect.fnUntraced(function* (penalty: Penalty.Penalty) {
    const { x } = yield* Solver.firls({ A, b, penalty, constraint: { real: true } }, { tolerance: 1e-4 })
    const images = contrasts.map((_, k) => Vec.slice(x, 0, k))
    const snrs = images.map((image, k) => Quality.snr(image, contrasts[k]))
    return { images, snrs, snr: snrs.reduce((sum, snr) => sum + snr) / snrs.length }
  })
  return {
    contrasts,
    // Nothing in ℓ1 couples the contrasts, so this is three separate reconstructions.
    separate: yield* solve(Penalty.lp(W, { p: 1, tau: TAU })),
    joint: yield* solve(Penalty.group(W, { groups: { axis: 0 }, tau: TAU })),
  }
})

export const experiment: Experiment = {
  title: "Joint sparsity",
  needs: Object.values(ATLAS),
  run: Effect.fnUntraced(function* ({ folder, seed }) {
    const { contrasts, separate, joint } = yield* measure(folder, seed)
    const rows = contrasts.map((truth, k) => {
      const images = [separate.images[k], joint.images[k]]
      return [truth, ...images, ...images.map((x) => Vec.scale(Vec.subtract(x, truth), 10))]
    })
    return {
      tables: [
        [
          ["SNR (dB)", "T1", "proton density", "T2", "mean"],
          ["one by one", ...separate.snrs, separate.snr],
          ["jointly", ...joint.snrs, joint.snr],
        ],
      ],
      figures: [
        yield* picture(
          "8-images.png",
          "for each contrast: the truth, one by one, jointly, their errors × 10",
          rows,
          255,
        ),
      ],
    }
  }),
}
