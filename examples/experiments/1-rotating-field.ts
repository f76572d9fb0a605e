/**
 * IRLS over GCGLS and over GCGME, for a Halbach magnet that rotates around a phantom.
 * After de Leeuw den Bouter, van Gijzen and Remis, SN Applied Sciences 1:1736, 2019.
 */
import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { chart } from "./support/chart.ts"
import type { Experiment } from "./support/experiment.ts"
import { picture } from "./support/images.ts"
import { relativeError } from "./support/measures.ts"
import { OFF_CENTER, rotatingMagnet } from "./support/scanner.ts"

const SIZE = 64
const TAU = 0.02
const CASES = [
  { name: "identity, p = 1", F: Op.identity, p: 1 },
  { name: "identity, p = 1/2", F: Op.identity, p: 0.5 },
  { name: "gradient, p = 1", F: Op.gradient, p: 1 },
  { name: "gradient, p = 1/2", F: Op.gradient, p: 0.5 },
]

/** The norm of the lower half, where the phantom is empty, as a share of the whole. */
const aliasing = (x: Vec.Vec): number => Vec.norm(Vec.slice(Vec.reshape(x, [2, SIZE / 2, SIZE]), 0, 1)) / Vec.norm(x)

export const measure = Effect.fnUntraced(function* (
  seed: number,
  innerIterations: number = 10,
  cases: typeof CASES = CASES,
) {
  const A = rotatingMagnet(SIZE)
  const phantom = Mri.sheppLogan(SIZE, OFF_CENTER)
  const b = Mri.addNoise(Op.apply(A, phantom), { amplitudeSnr: 20, seed })
  const runs = yield* Effect.forEach(cases, ({ name, F, p }) => {
    const problem = { A, b, penalty: Penalty.lp(F(phantom.shape), { p, tau: TAU }) }
    const over = (inner: "gcgls" | "gcgme") =>
      Effect.map(Solver.irls(problem, { inner, schedule: "published", innerIterations }), (solution) => ({
        ...solution,
        error: relativeError(solution.x, phantom),
        aliasing: aliasing(solution.x),
      }))
    return Effect.all({ name: Effect.succeed(name), gcgls: over("gcgls"), gcgme: over("gcgme") })
  })
  return { phantom, runs }
})

export const experiment: Experiment = {
  title: "A rotating Halbach field",
  needs: [],
  run: Effect.fnUntraced(function* ({ seed, long }) {
    const { phantom, runs } = yield* measure(seed)
    const table = (heading: string, rows: typeof runs) => [
      [heading, "J, GCGLS", "J, GCGME", "error, GCGLS", "error, GCGME", "aliasing, GCGLS", "aliasing, GCGME"],
      ...rows.map(({ name, gcgls, gcgme }) => [
        name,
        ...(["objective", "error", "aliasing"] as const).flatMap((key) => [gcgls[key], gcgme[key]]),
      ]),
    ]
    const convex = CASES.filter(({ p }) => p === 1)
    const longer = long ? [table("10 × 1,000 steps", (yield* measure(seed, 1000, convex)).runs)] : []
    const panels = runs.map(({ name, gcgls, gcgme }) => ({
      title: name,
      x: "reweighting",
      y: "J",
      logarithmic: true,
      curves: { GCGLS: gcgls.history, GCGME: gcgme.history },
    }))
    const images = (["gcgls", "gcgme"] as const).map((inner) => [phantom, ...runs.map((run) => run[inner].x)])
    return {
      tables: [table("10 × 10 steps", runs), ...longer],
      figures: [
        chart("1-objective.svg", "J after each reweighting", panels),
        yield* picture("1-images.png", "the phantom and the four penalties; GCGLS above, GCGME below", images, 0.5),
      ],
    }
  }),
}
