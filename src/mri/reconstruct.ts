/** From Cartesian k-space to an image, in one call. */
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import * as Op from "../operator/index.ts"
import * as Penalty from "../penalty/index.ts"
import * as Solver from "../solver/index.ts"
import { perform } from "../solver/perform.ts"
import * as check from "../vector/check.ts"
import { checkAxes, checkShape, type Shape } from "../vector/shape.ts"
import { checkFinite, type Vec } from "../vector/vec.ts"
import { cartesian } from "./cartesian.ts"

/** (τ/p) Σ |Fx|ᵖ, where F is an orthogonal wavelet transform (db4 by default) or the gradient. */
export type Regularizer = {
  /** In the data's own units. */
  readonly tau: number
  /** 1 by default. */
  readonly p?: number
} & (
  { readonly kind: "tv" } | { readonly kind: "wavelet"; readonly family?: Op.WaveletFamily; readonly levels?: number }
)

export interface ReconstructOptions {
  /** The k-space axes; all by default. Nothing couples the entries along the others, such as slices. */
  readonly axes?: ReadonlyArray<number>
  /** 1 where a sample was measured, shaped like k-space or its `axes`. By default, exact zeros count as unmeasured. */
  readonly mask?: Vec
  /** Without one, the image is the inverse FFT. */
  readonly penalty?: Regularizer
  readonly method?: Solver.MethodName
  readonly maxIterations?: number
  /** Called after each step of the solver. */
  readonly onStep?: (iterate: Solver.Iterate) => void
}

export interface Reconstruction extends Omit<Solver.Solution, "method"> {
  readonly method: Solver.MethodName | "inverseFft"
}

const penaltyOf = (regularizer: Regularizer, shape: Shape, transformed: ReadonlyArray<number>): Penalty.Penalty => {
  const { kind, tau, p = 1 } = regularizer
  const own =
    check.oneOf("Mri.reconstruct: penalty.kind", kind, ["wavelet", "tv"]) === "wavelet" ? ["family", "levels"] : []
  check.knownKeys(`The ${kind} penalty`, regularizer, ["kind", "tau", "p", ...own])
  // Along an axis of length 1, the difference to the boundary would penalize the image itself.
  const long = transformed.filter((axis) => shape[axis] > 1)
  const axes = long.length > 0 ? long : transformed
  const F =
    regularizer.kind === "tv"
      ? Op.gradient(shape, { axes })
      : Op.wavelet(shape, { family: regularizer.family ?? "db4", levels: regularizer.levels, axes })
  return Penalty.lp(F, { p, tau })
}

const problemOf = (kspace: Vec, options: ReconstructOptions): Solver.Problem => {
  check.knownKeys("Mri.reconstruct", options, ["axes", "mask", "penalty", "method", "maxIterations", "onStep"])
  const shape = checkShape("K-space", checkFinite("K-space", kspace).shape)
  const axes = checkAxes("Mri.reconstruct", shape, options.axes)
  check.integer("The number of k-space axes", axes.length, 1)
  return {
    ...cartesian(kspace, axes, options.mask),
    penalty: options.penalty && penaltyOf(options.penalty, shape, axes),
  }
}

/** The rows of A are orthonormal or zero, so Aᴴb fits the data exactly, and with the least norm. */
const zeroFilled = ({ A, b }: Solver.Problem): Reconstruction => ({
  x: Op.apply(Op.adjoint(A), b),
  objective: 0,
  history: [],
  iterations: 0,
  method: "inverseFft",
  status: "converged",
})

const solveWatched = (
  problem: Solver.Problem,
  options: ReconstructOptions,
): Effect.Effect<Solver.Solution, Solver.SolverError> => {
  const { method, maxIterations, onStep } = options
  if (!onStep) return Solver.solve(problem, { method, maxIterations })
  return Solver.iterate(problem, { method, maxIterations }).pipe(
    Stream.tap((iterate) => Effect.sync(() => onStep(iterate))),
    Stream.filter((iterate): iterate is Solver.Solution => iterate.status !== undefined),
    // Spreading reads x while the solver still holds it.
    Stream.map((solution) => ({ ...solution })),
    Stream.runLast,
    Effect.map(Option.getOrThrow),
  )
}

/** The image of centered, Cartesian k-space from one coil, in the data's own units. */
export const reconstruct = (
  kspace: Vec,
  options: ReconstructOptions = {},
): Effect.Effect<Reconstruction, Solver.SolverError> =>
  perform(function* () {
    return problemOf(kspace, options)
  }).pipe(
    Effect.flatMap((problem): Effect.Effect<Reconstruction, Solver.SolverError> =>
      problem.penalty
        ? solveWatched(problem, options)
        : perform(function* () {
            return zeroFilled(problem)
          }),
    ),
  )
