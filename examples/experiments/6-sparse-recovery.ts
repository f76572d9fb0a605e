/**
 * Four methods on 800 Gaussian measurements of 4,000 unknowns, of which a tenth are not zero.
 * After Chen, Huang, He and Li, CVPR 2014, section 5.3.
 */
import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { chart } from "./support/chart.ts"
import type { Experiment } from "./support/experiment.ts"
import { last, trace } from "./support/measures.ts"

const [ROWS, UNKNOWNS] = [800, 4000]

export const METHODS = {
  FIRLS: { method: "firls", maxIterations: 200 },
  FOCUSS: { method: "focuss", maxIterations: 200, innerIterations: 30 },
  FISTA: { method: "fista", maxIterations: 1000 },
  SpaRSA: { method: "sparsa", maxIterations: 1000 },
} satisfies Record<string, Solver.SolveOptions>

/** The mean squared error after each step. */
export const measure = (seed: number, options: Solver.SolveOptions): Effect.Effect<ReadonlyArray<number>, Error> => {
  const A = Op.dense(Vec.scale(Vec.random([ROWS, UNKNOWNS], { seed: 2 * seed }), ROWS ** -0.5))
  // The columns of A are drawn alike, so it does not matter where the non-zeros stand.
  const { re } = Vec.toArrays(Vec.random([UNKNOWNS], { seed: 2 * seed + 1 }))
  const truth = Vec.real(re.map((value, i) => (i % 10 === 0 ? value : 0)))
  const problem = { A, b: Op.apply(A, truth), penalty: Penalty.lp(Op.identity([UNKNOWNS]), { p: 1, tau: 0.01 }) }
  return trace(problem, options, (x) => Vec.norm(Vec.subtract(x, truth)) ** 2 / UNKNOWNS)
}

/** The step from which the error stays within 1% of its last value. */
export const settlesAt = (errors: ReadonlyArray<number>): number =>
  errors.findLastIndex((error) => Math.abs(error / last(errors) - 1) > 0.01) + 2

export const experiment: Experiment = {
  title: "Sparse recovery by four methods",
  needs: [],
  run: Effect.fnUntraced(function* ({ seed }) {
    const curves: Record<string, ReadonlyArray<number>> = {}
    for (const [name, options] of Object.entries(METHODS)) curves[name] = yield* measure(seed, options)
    const panel = { title: "4,000 unknowns, 800 measurements", x: "outer step", y: "mean squared error", curves }
    return {
      tables: [
        [
          ["Method", "mean squared error", "steps to settle", "steps taken"],
          ...Object.entries(curves).map(([name, errors]) => [name, last(errors), settlesAt(errors), errors.length]),
        ],
      ],
      figures: [chart("6-error.svg", "the error after each step", [panel])],
    }
  }),
}
