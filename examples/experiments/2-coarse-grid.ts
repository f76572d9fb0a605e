/**
 * A 32 × 32 image from the signal of a 128 × 128 phantom, so that the model does not match the data exactly.
 * After de Leeuw den Bouter, van Gijzen and Remis, TU Delft report 18-04, 2018.
 */
import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { chart } from "./support/chart.ts"
import type { Experiment } from "./support/experiment.ts"
import { picture, tabulate } from "./support/images.ts"
import { excess, relativeError, stepsToReach } from "./support/measures.ts"
import { OFF_CENTER, rotatingMagnet } from "./support/scanner.ts"

const [FINE, COARSE] = [128, 32]
const RATIO = FINE / COARSE
/** The report's τ belongs to a scale of A that it does not give, so this is experiment 1's. */
const TAU = 0.02
const TRANSFORMS = [
  { name: "identity", F: Op.identity([COARSE, COARSE]) },
  { name: "gradient", F: Op.gradient([COARSE, COARSE]) },
]

export const measure = Effect.fnUntraced(function* (seed: number) {
  const phantom = Mri.sheppLogan(FINE, OFF_CENTER)
  const average = Op.dense(tabulate(COARSE, FINE, (i, j) => (Math.floor(j / RATIO) === i ? 1 / RATIO : 0)))
  const truth = Op.apply(Op.kron(average, average), phantom)
  // A fine pixel holds 1/RATIO² of a coarse one's spins.
  const signal = Vec.scale(Op.apply(rotatingMagnet(FINE), phantom), RATIO ** -2)
  const scan = { A: rotatingMagnet(COARSE), b: Mri.addNoise(signal, { amplitudeSnr: 20, seed }) }

  const quadratic = yield* Effect.forEach(
    TRANSFORMS,
    Effect.fnUntraced(function* ({ name, F }) {
      const problem = { ...scan, penalty: Penalty.lp(F, { p: 2, tau: TAU }) }
      const [gcgls, gcgme] = [yield* Solver.gcgls(problem), yield* Solver.gcgme(problem)]
      const least = Math.min(gcgls.objective, gcgme.objective)
      const steps = [gcgls, gcgme].map(({ history }) => stepsToReach(history, least, 1e-6))
      return { name, gcgls, gcgme, least, steps, difference: relativeError(gcgme.x, gcgls.x) }
    }),
  )
  const sparse = yield* Effect.forEach(TRANSFORMS, ({ name, F }) => {
    const problem = { ...scan, penalty: Penalty.lp(F, { p: 1, tau: TAU }) }
    return Effect.all({
      name: Effect.succeed(name),
      gcgls: Solver.irls(problem, { inner: "gcgls", schedule: "published" }),
      gcgme: Solver.irls(problem, { inner: "gcgme", schedule: "published" }),
    })
  })
  return { truth, quadratic, sparse }
})

export const experiment: Experiment = {
  title: "A coarse image from a fine phantom",
  needs: [],
  run: Effect.fnUntraced(function* ({ seed }) {
    const { truth, quadratic, sparse } = yield* measure(seed)
    const error = ({ x }: Solver.Solution): number => relativeError(x, truth)
    const images = (["gcgls", "gcgme"] as const).map((method) => [
      truth,
      ...[...quadratic, ...sparse].map((run) => run[method].x),
    ])
    return {
      tables: [
        [
          ["ℓ2, steps to 1e-6", "GCGLS", "GCGME", "difference of the images", "error"],
          ...quadratic.map(({ name, steps, difference, gcgls }) => [name, ...steps, difference, error(gcgls)]),
        ],
        [
          ["ℓ1, 10 × 10 steps", "J, GCGLS", "J, GCGME", "error, GCGLS", "error, GCGME"],
          ...sparse.map(({ name, gcgls, gcgme }) => [
            name,
            gcgls.objective,
            gcgme.objective,
            error(gcgls),
            error(gcgme),
          ]),
        ],
      ],
      figures: [
        chart("2-objective.svg", "convergence for each penalty", [
          ...quadratic.map(({ name, gcgls, gcgme, least }) => ({
            title: `ℓ2, ${name}`,
            x: "CG step",
            y: "J / J* − 1",
            logarithmic: true,
            curves: { GCGLS: excess(gcgls.history, least), GCGME: excess(gcgme.history, least) },
          })),
          ...sparse.map(({ name, gcgls, gcgme }) => ({
            title: `ℓ1, ${name}`,
            x: "reweighting",
            y: "J",
            logarithmic: true,
            curves: { GCGLS: gcgls.history, GCGME: gcgme.history },
          })),
        ]),
        yield* picture("2-images.png", "the phantom and the four penalties; GCGLS above, GCGME below", images, 0.5),
      ],
    }
  }),
}
