/** From k-space to an image, in one call. */
import * as Effect from "effect/Effect"
import { cached, type Work } from "../../runtime/machine/work.ts"
import { choosingTau } from "../../solver/tau/choose-tau.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import type { MethodName, SolveOptions, Step } from "../../solver/problem/options.ts"
import { perform } from "../../solver/problem/perform.ts"
import type { Problem } from "../../solver/problem/problem.ts"
import type { Solution } from "../../solver/problem/solution.ts"
import { drafting, solving } from "../../solver/run/solve.ts"
import { multiply } from "../../vector/arithmetic.ts"
import { range } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import { checkShape, type Shape, showShape } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import type { Vec } from "../../vector/vec.ts"
import { adaptive, levelsFor } from "./adaptive.ts"
import { echoRamp } from "../scan/echo.ts"
import { type Encoding, seenByCoils } from "./encoding.ts"
import { encodingOf, mapsOf, type ModelOptions, plainImage } from "./model-of-scan.ts"
import { asGiven, type Noise, noiseOf } from "../noise/noise-model.ts"
import { ADAPTIVE_METHODS, checkRegularizer, penaltyOf, type Regularizer } from "./regularizer.ts"
import { type Scan, SCAN_KEYS, scanOf } from "../scan/scan.ts"

export interface ReconstructOptions
  extends ModelOptions, Pick<SolveOptions, "method" | "inner" | "maxIterations" | "tolerance" | "precision"> {
  /** "adaptive" by default. */
  readonly penalty?: Regularizer
  /** Whether the estimated color and coil covariance serve as C. By default they do, unless τ is a number. */
  readonly noise?: "estimated" | "white"
  /** Called after each step of each solve. */
  readonly onStep?: (step: Step) => void
}

export interface Reconstruction extends Omit<Solution, "method"> {
  readonly method: MethodName | "inverseFft"
  readonly penalty: Regularizer["kind"]
  readonly tau: number
  /** The estimate, if one was needed. */
  readonly noise?: Noise | undefined
}

const KEYS = [
  ...SCAN_KEYS,
  "maps",
  "calibration",
  "imageShape",
  "offResonance",
  "penalty",
  "noise",
  "method",
  "inner",
  "maxIterations",
  "tolerance",
  "precision",
  "onStep",
]

/** The image stops changing visibly long before the objective has settled. */
const ADAPTIVE_LIMITS = {
  admm: { pilot: { tolerance: 1e-2, maxIterations: 25 }, final: { tolerance: 5e-3, maxIterations: 60 } },
  gradient: { pilot: { tolerance: 1e-3, maxIterations: 100 }, final: { tolerance: 1e-3, maxIterations: 200 } },
}
/** Without a penalty, stopping early is all that holds the noise back. */
const LEAST_SQUARES_STEPS = 30

/** The middle of the image, along the axes where it is larger than wanted. */
const cropped = (x: Vec, { axes, trajectory }: Scan, imageShape: Shape | undefined): Vec => {
  if (trajectory || !imageShape) return x
  return axes.reduce((image, axis, k) => {
    const start = Math.max(0, (x.shape[axis] >> 1) - (imageShape[k] >> 1))
    return range(image, axis, start, Math.min(x.shape[axis], start + imageShape[k]))
  }, x)
}

function* regularized(
  encoding: Encoding,
  scan: Scan,
  maps: Vec | undefined,
  regularizer: Regularizer,
  noise: Noise | undefined,
  options: ReconstructOptions,
): Work<Solution & { tau: number }> {
  const { method, inner, maxIterations, tolerance, precision, onStep } = options
  const given = Object.fromEntries(
    Object.entries({ method, inner, maxIterations, tolerance, precision, onStep }).filter(
      ([, value]) => value !== undefined,
    ),
  )
  const solve = (problem: Problem, defaults: SolveOptions = {}, how: typeof drafting = solving): Work<Solution> =>
    how(problem, { ...defaults, ...given })
  const { problem, spatialAxes } = encoding
  if (regularizer.kind === "none") return { ...(yield* solve(problem, { maxIterations: LEAST_SQUARES_STEPS })), tau: 0 }
  if (regularizer.kind === "adaptive") {
    if (method) check.oneOf("With the adaptive penalty, the method", method, ADAPTIVE_METHODS)
    const levels = yield* levelsFor(
      encoding,
      noise!.deviation,
      scan.averages ? mean(scan.averages.re.filter(Boolean)) : 1,
    )
    // Off the grid ADMM needs its circulant preconditioner, and coil maps can defeat that.
    const chosen = method ?? (maps && scan.trajectory ? "fista" : "admm")
    const limits = ADAPTIVE_LIMITS[chosen === "admm" ? "admm" : "gradient"]
    // Coil maps that were given may carry the ramp themselves.
    const ramp = maps && options.maps ? undefined : echoRamp(scan)
    const { x, ...rest } = yield* adaptive(encoding, { ...levels, ramp }, (pass, { pilot, x0 }) =>
      solve(pass, { method: chosen, x0, ...limits[pilot ? "pilot" : "final"] }, pilot ? drafting : solving),
    )
    const seen = seenByCoils(maps)
    // Where no coil sees, the penalty would only smear the edge outward.
    return { x: seen ? multiply(x, seen) : x, ...rest, tau: levels.tau }
  }
  // FOCUSS fits the data exactly, so there is no weight to choose.
  const { tau: asked = "auto" } = regularizer
  const tau = asked === "auto" && method === "focuss" ? 1 : asked
  const penalized = {
    ...problem,
    penalty: penaltyOf(regularizer, tau === "auto" ? 1 : tau, problem.A.domain, spatialAxes),
  }
  if (tau !== "auto") return { ...(yield* solve(penalized)), tau }
  // GCV needs no noise level, and that is measured well only by a noise scan. But for p = 2 and full sampling its score can be flat.
  const level = scan.noiseScan || regularizer.p === 2 ? noise?.deviation : undefined
  const choice = yield* choosingTau(penalized, { tolerance: 1e-4, ...given, noise: level || undefined })
  return { ...choice.solution, tau: choice.tau }
}

function* reconstructing(kspace: Vec, options: ReconstructOptions): Work<Reconstruction> {
  const { imageShape, penalty: regularizer = { kind: "adaptive" } } = check.knownKeys("Mri.reconstruct", options, KEYS)
  const { kind } = checkRegularizer(regularizer)
  const scan = scanOf(kspace, options)
  if (imageShape && checkShape("The image's shape", imageShape).length !== scan.axes.length && !scan.trajectory) {
    throw new InputError({
      message: `The image's shape ${showShape(imageShape)} needs one length for each of the ${scan.axes.length} k-space axes.`,
      argument: "The image's shape",
      expected: `${scan.axes.length} lengths`,
      found: imageShape,
    })
  }
  const estimate = cached(() => noiseOf(scan))
  const maps = yield* mapsOf(kspace, scan, options, function* () {
    return (yield* estimate()).deviation
  })
  if (kind === "none" && !scan.trajectory && !options.offResonance) {
    const x = cropped(yield* plainImage(scan, maps), scan, imageShape)
    return {
      x,
      objective: 0,
      history: [],
      iterations: 0,
      method: "inverseFft",
      status: "converged",
      optimality: 0,
      penalty: kind,
      tau: 0,
    }
  }

  const automatic =
    kind !== "none" && options.method !== "focuss" && !("tau" in regularizer && typeof regularizer.tau === "number")
  const weighted =
    check.oneOf("Mri.reconstruct: noise", options.noise ?? (automatic ? "estimated" : "white"), [
      "estimated",
      "white",
    ]) === "estimated"
  const noise = weighted ? yield* estimate() : automatic ? { deviation: (yield* estimate()).deviation } : undefined
  const { x, ...rest } = yield* regularized(
    yield* encodingOf(kspace, scan, maps, noise, options),
    scan,
    maps,
    regularizer,
    noise,
    options,
  )
  return { x: cropped(x, scan, imageShape), ...rest, penalty: kind, noise: noise && asGiven(noise, kspace, options) }
}

/** The image of centered k-space, in the data's own units and without the coil axis. By default there is nothing to tune. */
export const reconstruct = (
  kspace: Vec,
  options: ReconstructOptions = {},
): Effect.Effect<Reconstruction, SolverError> =>
  perform(() => reconstructing(kspace, options)).pipe(Effect.withSpan("schur.reconstruct"))
