/**
 * Two convex solves on the undecimated Haar frame, with weights that follow from the noise.
 *
 * The first gives a pilot image. The second takes out the pilot's smooth phase, penalizes real and imaginary parts apart,
 * and eases the penalty where the pilot has detail. The constants come from a search over brains, a phantom and a photograph.
 */
import { applying, applyingToEach } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import * as Penalty from "../../penalty/index.ts"
import { openPlan, using } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { meanDiagonal } from "../../solver/estimate/diagonals.ts"
import type { Problem } from "../../solver/problem/problem.ts"
import type { Solution } from "../../solver/problem/solution.ts"
import { broadcast, conjugate, multiply, norm, reciprocal, scalar } from "../../vector/arithmetic.ts"
import { alongAxis } from "../../vector/axes.ts"
import { sizeOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import type { Encoding } from "./encoding.ts"
import { blur, smoothPhase } from "./phase.ts"
import { inSlabs } from "./slabs.ts"

/** Each τ as a multiple of the noise in one band of the frame. */
const PILOT_STRENGTH = 1.1
const STRENGTH = 2.2
/** The weight of the imaginary part against the real one: in the details, and in the average. */
const IMAGINARY = { detail: 1.2, average: 0.15 }

export type Solve = (problem: Problem, pass: { readonly x0?: Vec; readonly pilot: boolean }) => Work<Solution>

/** Weights for the real and the imaginary parts of the coefficients: lower where the pilot's neighborhood is above the noise. It overwrites the coefficients. */
function* detailWeights(
  coefficients: Vec,
  axes: ReadonlyArray<number>,
  bandNoise: number,
  deviations: Float64Array,
): Work<Vec> {
  const { shape, re, im = allocate(re.length) } = coefficients
  for (let at = 0; at < re.length; at++) {
    re[at] *= re[at]
    im[at] *= im[at]
  }
  const energy = yield* applyingToEach(
    blur(shape.slice(1), axes, () => 1),
    new Vec(shape, re, im),
  )
  const weights = allocate(2 * re.length)
  for (const [part, plane] of [energy.re, energy.im!].entries()) {
    for (let band = 0, at = 0; band < shape[0]; band++) {
      const base = part ? (band ? IMAGINARY.detail : IMAGINARY.average) : band ? 1 : 0
      for (let i = 0; i < deviations.length; i++, at++)
        weights[part * re.length + at] = base / (deviations[i] + Math.sqrt(Math.max(0, plane[at])) / bandNoise)
    }
    yield
  }
  return new Vec([2, ...shape], weights)
}

export interface Levels {
  /** The τ of the second solve. */
  readonly tau: number
  /** The noise in one band of the frame, in the image's units. */
  readonly bandNoise: number
  /** That of one sample, and the mean diagonal of AᴴA with the averages in it. */
  readonly deviation: number
  readonly density: number
  readonly axes: ReadonlyArray<number>
  /** A phase that is known beforehand, and too steep to be found by blurring. It broadcasts to the image. */
  readonly ramp?: Vec | undefined
}

/** Sampling more densely gives each pixel more data, and Aᴴ more noise: both by the mean diagonal of AᴴA. */
export function* levelsFor(
  { problem: { A, b }, spatialAxes }: Encoding,
  deviation: number,
  averages: number,
): Work<Levels> {
  const axes = spatialAxes.filter((axis) => A.domain[axis] >= 4)
  const density = averages * (yield* using(openPlan(true), (plan) => meanDiagonal(plan, Op.gram(A))))
  // Noiseless data still needs the penalty, to fill in what was not measured.
  const least = Math.max(deviation, (1e-3 * norm(b)) / Math.sqrt(sizeOf(b.shape)))
  const noise = least / 2 ** (axes.length / 2)
  return {
    tau: STRENGTH * noise * Math.sqrt(density),
    bandNoise: noise / Math.sqrt(Math.max(1, density)) || 1,
    deviation: least,
    density,
    axes,
  }
}

/** C scales the shrinkage by the variance, and dividing the weights by these brings that back to the deviation. */
const deviationsOf = ({ variances }: Encoding): Vec =>
  variances ? new Vec(variances.shape, variances.re.map(Math.sqrt)) : scalar(1)

const pilotPass = (encoding: Encoding, { tau, axes }: Levels, solve: Solve, ramp: Vec | undefined): Work<Solution> => {
  const { problem } = encoding
  const frame = Op.haarFrame(problem.A.domain, { axes })
  const details = alongAxis(new Float64Array(frame.codomain[0]).fill(1, 1), 0, frame.codomain.length)
  const weights = multiply(details, reciprocal(deviationsOf(encoding)))
  const F = ramp ? Op.compose(frame, Op.diag(conjugate(ramp))) : frame
  return solve(
    { ...problem, penalty: Penalty.lp(F, { p: 1, tau: (tau * PILOT_STRENGTH) / STRENGTH, weights }) },
    { pilot: true },
  )
}

function* finalPass(
  encoding: Encoding,
  { tau, bandNoise, axes }: Levels,
  solve: Solve,
  pilot: Vec,
  phase: Vec,
): Work<Solution> {
  const F = Op.compose(Op.haarFrame(pilot.shape, { axes }), Op.diag(conjugate(phase)))
  const deviations = broadcast(deviationsOf(encoding), pilot.shape).re
  const eased = yield* detailWeights(yield* applying(F, pilot), axes, bandNoise, deviations)
  const penalty = Penalty.lp(F, { p: 1, tau, parts: "separate", weights: eased })
  return yield* solve({ ...encoding.problem, penalty }, { x0: pilot, pilot: false })
}

/** The smooth phase of x, with the ramp in it. */
export function* phaseOf(x: Vec, { ramp, axes }: Levels): Work<Vec> {
  return ramp ? multiply(yield* smoothPhase(multiply(x, conjugate(ramp)), axes), ramp) : yield* smoothPhase(x, axes)
}

export function* haar(encoding: Encoding, levels: Levels, solve: Solve, slabSize?: number): Work<Solution> {
  const ramp = levels.ramp && broadcast(levels.ramp, encoding.problem.A.domain)
  const { x } = yield* inSlabs(encoding, (part, cut) => pilotPass(part, levels, solve, ramp && cut(ramp)), slabSize)
  // The blur reaches farther than a slab's margin, so the phase is that of the whole image.
  const phase = yield* phaseOf(x, levels)
  return yield* inSlabs(encoding, (part, cut) => finalPass(part, levels, solve, cut(x), cut(phase)), slabSize)
}
