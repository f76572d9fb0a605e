/**
 * Wavelet coefficients grouped with their parents, against ℓ1 and two models with total variation, on a brain image
 * from part of its k-space.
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
const SPLITTING = { method: "admm", tolerance: 1e-3 } as const
const PERCENTS = [20, 25, 30]
const NAMES = ["ℓ1", "plain pairs", "plain pairs, 10 × 10 steps", "default tree", "FCSA", "WaTMRI"] as const

export const measure = Effect.fnUntraced(function* (folder: string, seed: number, percent: number) {
  const truth = yield* atlasSlice(folder, ATLAS.t1, 256)
  const mask = Mri.variableDensityMask(truth.shape, { fraction: percent / 100, seed })
  const A = Op.compose(Op.mask(mask), Op.fourier(truth.shape))
  const b = Op.apply(A, truth)
  const W = Op.wavelet(truth.shape, { family: "haar", levels: 4 })
  const solve = (penalty: Penalty.Penalty, options: Solver.SolveOptions = { method: "firls", tolerance: 1e-3 }) =>
    Solver.solve({ A, b, penalty, constraint: { real: true } }, options).pipe(
      Effect.map(({ x }) => ({ x, snr: Quality.snr(x, truth) })),
    )
  const l1 = Penalty.lp(W, { p: 1, tau: TAU })
  const tv = Penalty.group(Op.gradient(truth.shape, { boundary: "periodic" }), { groups: { axis: 0 }, tau: TAU })
  const pairs = Penalty.tree(W, { tau: TAU, overlap: "repeat" })
  const early = { method: "firls", outerIterations: 10, innerIterations: 10 } as const
  return {
    truth,
    ℓ1: yield* solve(l1),
    "plain pairs": yield* solve(pairs),
    "plain pairs, 10 × 10 steps": yield* solve(pairs, early),
    "default tree": yield* solve(Penalty.tree(W, { tau: TAU })),
    FCSA: yield* solve(Penalty.sum(tv, l1), SPLITTING),
    WaTMRI: yield* solve(Penalty.sum(tv, l1, pairs), SPLITTING),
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
          `at 25%: the truth; ${NAMES.join("; ")}; below, errors × 10`,
          [images, errors],
          255,
        ),
      ],
    }
  }),
}
