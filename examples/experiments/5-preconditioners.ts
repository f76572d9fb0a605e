/**
 * One inner system of FIRLS, solved by CG with three preconditioners.
 * After Chen, Huang, He and Li, CVPR 2014, section 5.2.
 */
import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { chart } from "./support/chart.ts"
import { ATLAS, atlasSlice } from "./support/data.ts"
import type { Experiment } from "./support/experiment.ts"
import { magnitudes, tabulate } from "./support/images.ts"
import { last, relativeError, trace } from "./support/measures.ts"

const SIZE = 64
const [PIXELS, ROWS] = [SIZE ** 2, SIZE ** 2 / 4]
const [TAU, EPSILON] = [1, 1e-10]
/** The weights spread further apart with each reweighting, and plain CG gets slower. */
const REWEIGHTINGS = 10

/** The paper inverts the exact diagonal of AᴴA + τR, where the built-in "jacobi" estimates R's from a few probes. */
const exactJacobi = (matrix: Vec.Vec, R: Op.Operator): Op.Operator => {
  const inverse = tabulate(SIZE, SIZE, (row, column) => {
    const unit = tabulate(SIZE, SIZE, (i, j) => Number(i === row && j === column))
    return 1 / (Vec.norm(Vec.slice(matrix, 1, row * SIZE + column)) ** 2 + TAU * Vec.dot(unit, Op.apply(R, unit)).re)
  })
  return Op.diag(inverse)
}

export const measure = Effect.fnUntraced(function* (folder: string, seed: number) {
  const patch = yield* atlasSlice(folder, ATLAS.t1, SIZE)
  const gaussian = Vec.scale(Vec.random([ROWS, PIXELS], { seed }), ROWS ** -0.5)
  const A = Op.compose(Op.dense(gaussian), Op.reshape(patch.shape, [PIXELS]))
  const b = Op.apply(A, patch)
  const W = Op.wavelet(patch.shape, { family: "haar", levels: 4 })
  const { x } = yield* Solver.firls(
    { A, b, penalty: Penalty.lp(W, { p: 1, tau: TAU }) },
    { outerIterations: REWEIGHTINGS, innerIterations: 30, epsilon: EPSILON, x0: Op.apply(Op.adjoint(A), b) },
  )

  // The next system, as a quadratic problem of its own.
  const weights = Vec.real(
    magnitudes(Op.apply(W, x)).map((c) => (c * c + EPSILON) ** -0.5),
    patch.shape,
  )
  const R = Op.compose(Op.adjoint(W), Op.diag(weights), W)
  const system = { A, b, penalty: Penalty.quadratic(R, { tau: TAU }) }
  // GCGME shares no preconditioner with the three, so it is a fair judge.
  const exact = (yield* Solver.gcgme(system, { tolerance: 1e-10 })).x
  const errors = (preconditioner: Solver.PreconditionedOptions["preconditioner"]) =>
    trace(system, { method: "gcgls", preconditioner, maxIterations: 200, tolerance: 0 }, (x) => relativeError(x, exact))
  return {
    "pseudo-diagonal": yield* errors("pseudoDiagonal"),
    none: yield* errors("none"),
    Jacobi: yield* errors(exactJacobi(gaussian, R)),
  }
})

export const experiment: Experiment = {
  title: "Preconditioners",
  needs: [ATLAS.t1],
  run: Effect.fnUntraced(function* ({ folder, seed }) {
    const curves = yield* measure(folder, seed)
    const panel = { title: "One inner system of FIRLS", x: "CG step", y: "relative error", logarithmic: true, curves }
    return {
      tables: [
        [
          ["Relative error", "50 steps", "200 steps"],
          ...Object.entries(curves).map(([name, errors]) => [name, last(errors.slice(0, 50)), last(errors)]),
        ],
      ],
      figures: [chart("5-error.svg", "the error after each step", [panel])],
    }
  }),
}
