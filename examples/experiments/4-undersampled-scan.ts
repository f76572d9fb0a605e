/**
 * The measured 50 mT scan from a third of its lines, with a sparse wavelet transform.
 * After de Leeuw den Bouter, van Gijzen and Remis, "CG variants for general-form regularization".
 */
import { Effect } from "effect"
import { Op, Penalty, Solver } from "schur"
import { Mri } from "schur/mri"
import { chart } from "./support/chart.ts"
import { SCAN, scanSlice } from "./support/data.ts"
import type { Experiment } from "./support/experiment.ts"
import { magnitudes, picture, tabulate } from "./support/images.ts"
import { excess } from "./support/measures.ts"

export const measure = Effect.fnUntraced(function* (folder: string, seed: number) {
  const image = yield* scanSlice(folder)
  // Whole phase-encode lines, more of them near the center of k-space.
  const [rows, columns] = image.shape
  const lines = magnitudes(Mri.variableDensityMask([columns], { fraction: 1 / 3, seed }))
  const mask = tabulate(rows, columns, (_, column) => lines[column])
  const A = Op.compose(Op.mask(mask), Op.fourier(image.shape))
  const b = Op.apply(A, image)
  const W = Op.wavelet(image.shape, { family: "db4", levels: 3 })
  const problem = { A, b, penalty: Penalty.lp(W, { p: 1, tau: 6e-3 }) }
  const x0 = Op.apply(Op.adjoint(A), b)
  return {
    image,
    mask,
    zeroFilled: x0,
    gcgls: yield* Solver.irls(problem, { inner: "gcgls", schedule: "published", x0 }),
    gcgme: yield* Solver.irls(problem, { inner: "gcgme", schedule: "published", x0 }),
    // A FISTA step costs about as much as a CG step, so this is the same work.
    fista: yield* Solver.fista(problem, { maxIterations: 100, tolerance: 0, x0 }),
    optimum: (yield* Solver.solve(problem, { tolerance: 1e-8 })).objective,
  }
})

export const experiment: Experiment = {
  title: "A measured scan from a third of its lines",
  needs: [SCAN],
  run: Effect.fnUntraced(function* ({ folder, seed }) {
    const { image, mask, zeroFilled, gcgls, gcgme, fista, optimum } = yield* measure(folder, seed)
    const runs = Object.entries({ GCGLS: gcgls, GCGME: gcgme, FISTA: fista })
    const panel = {
      title: "Wavelet ℓ1, τ = 0.006",
      x: "CG or FISTA step",
      y: "J / J* − 1",
      logarithmic: true,
      at: gcgls.history.map((_, k) => 10 * (k + 1)),
      curves: {
        GCGLS: excess(gcgls.history, optimum),
        GCGME: excess(gcgme.history, optimum),
        FISTA: excess(fista.history, optimum).filter((_, k) => k % 10 === 9),
      },
    }
    const images = [
      [image, mask, zeroFilled],
      [gcgls.x, gcgme.x, fista.x],
    ]
    return {
      tables: [
        [
          ["After 100 steps", "J", "J / J*"],
          ...runs.map(([name, { objective }]) => [name, objective, objective / optimum]),
          ["optimum", optimum, 1],
        ],
      ],
      figures: [
        chart("4-objective.svg", "convergence at equal work", [panel]),
        yield* picture("4-images.png", "all lines, the mask, zero filling; below, GCGLS, GCGME, FISTA", images, 1),
      ],
    }
  }),
}
