/**
 * Smoothing a measured 50 mT scan with the Laplacian: which method is faster depends on τ.
 * After de Leeuw den Bouter, van Gijzen and Remis, "CG variants for general-form regularization".
 */
import { Effect } from "effect"
import { Op, Penalty, Solver, Spectral } from "schur"
import { chart } from "./support/chart.ts"
import { SCAN, scanSlice } from "./support/data.ts"
import type { Experiment } from "./support/experiment.ts"
import { picture, withPeak } from "./support/images.ts"
import { excess, stepsToReach } from "./support/measures.ts"

export const measure = Effect.fnUntraced(function* (folder: string) {
  const image = yield* scanSlice(folder)
  const [A, R] = [Op.fourier(image.shape), Op.laplacian(image.shape)]
  const b = Op.apply(A, image)
  const runs = yield* Effect.forEach(
    [0.1, 1, 10, 100, 1000],
    Effect.fnUntraced(function* (tau) {
      const problem = { A, b, penalty: Penalty.quadratic(R, { tau }) }
      const [gcgls, gcgme] = [yield* Solver.gcgls(problem), yield* Solver.gcgme(problem)]
      const least = Math.min(gcgls.objective, gcgme.objective)
      const steps = [gcgls, gcgme].map(({ history }) => stepsToReach(history, least, 1e-6))
      return { tau, gcgls, gcgme, least, steps }
    }),
  )
  return { image, runs, crossover: yield* Spectral.crossover({ A, R }) }
})

export const experiment: Experiment = {
  title: "The crossover of GCGLS and GCGME",
  needs: [SCAN],
  run: Effect.fnUntraced(function* ({ folder }) {
    const { image, runs, crossover } = yield* measure(folder)
    const panels = runs.map(({ tau, gcgls, gcgme, least }) => ({
      title: `τ = ${tau}`,
      x: "CG step",
      y: "J / J* − 1",
      logarithmic: true,
      curves: { GCGLS: excess(gcgls.history, least), GCGME: excess(gcgme.history, least) },
    }))
    const images = [image, ...runs.map(({ gcgls }) => withPeak(gcgls.x, 1))]
    return {
      tables: [
        [["Steps to 1e-6", "GCGLS", "GCGME"], ...runs.map(({ tau, steps }) => [`τ = ${tau}`, ...steps])],
        [["τ*", crossover]],
      ],
      figures: [
        chart("3-objective.svg", "convergence for each τ", panels),
        yield* picture("3-images.png", "the scan, then each τ, scaled to its own peak", [images], 1),
      ],
    }
  }),
}
