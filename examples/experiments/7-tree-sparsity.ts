/**
 * Wavelet coefficients grouped with their parents, against plain ℓ1, on a brain image from part of its k-space.
 * After Chen, Huang, He and Li, CVPR 2014, section 5.4.
 */
import { Effect } from "effect"
import { Op, Penalty, Quality, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { chart } from "./support/chart.ts"
import { ATLAS, atlasSlice } from "./support/data.ts"
import type { Experiment } from "./support/experiment.ts"
import { picture } from "./support/images.ts"

const TAU = 0.1
const PERCENTS = [20, 25, 30]
const NAMES = ["ℓ1", "plain pairs", "default tree"] as const

export const measure = Effect.fnUntraced(function* (folder: string, seed: number, percent: number) {
  const truth = yield* atlasSlice(folder, ATLAS.t1, 256)
  const mask = Mri.variableDensityMask(truth.shape, { fraction: percent / 100, seed })
  const A = Op.compose(Op.mask(mask), Op.fourier(truth.shape))
  const b = Op.apply(A, truth)
  const W = Op.wavelet(truth.shape, { family: "haar", levels: 4 })
  const solve = (penalty: Penalty.Penalty) =>
    Solver.firls({ A, b, penalty, constraint: { real: true } }, { tolerance: 1e-3 }).pipe(
      Effect.map(({ x }) => ({ x, snr: Quality.snr(x, truth) })),
    )
  return {
    truth,
    ℓ1: yield* solve(Penalty.lp(W, { p: 1, tau: TAU })),
    "plain pairs": yield* solve(Penalty.tree(W, { tau: TAU, overlap: "repeat" })),
    "default tree": yield* solve(Penalty.tree(W, { tau: TAU })),
  }
})

export const experiment: Experiment = {
  title: "Tree sparsity",
  needs: [ATLAS.t1],
  run: Effect.fnUntraced(function* ({ folder, seed }) {
    const runs = yield* Effect.forEach(PERCENTS, (percent) => measure(folder, seed, percent))
    const curves = Object.fromEntries(NAMES.map((name) => [name, runs.map((run) => run[name].snr)]))
    const panel = { title: "SRI24, T1", x: "samples kept (%)", y: "SNR (dB)", at: PERCENTS, curves }
    const quarter = runs[PERCENTS.indexOf(25)]
    const images = [quarter.truth, ...NAMES.map((name) => quarter[name].x)]
    const errors = images.map((x) => Vec.scale(Vec.subtract(x, quarter.truth), 10))
    return {
      tables: [
        [["SNR (dB)", ...PERCENTS.map((percent) => `${percent}%`)], ...NAMES.map((name) => [name, ...curves[name]])],
      ],
      figures: [
        chart("7-snr.svg", "SNR against the sampling ratio", [panel]),
        yield* picture(
          "7-images.png",
          `at 25%: the truth, ${NAMES.join(", ")}; below, errors × 10`,
          [images, errors],
          255,
        ),
      ],
    }
  }),
}
