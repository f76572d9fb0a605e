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
import { multiply, norm } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { checkAxes } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import type { Vec } from "../../vector/vec.ts"
import { adaptive, levelsFor } from "./adaptive.ts"
import { echoRamp } from "../scan/echo.ts"
import { type Encoding, seenByCoils } from "./encoding.ts"
import { doubtsAboutEnding } from "./ending.ts"
import { encodingOf, mapsOf, plainImage } from "./model-of-scan.ts"
import { prepare, PREPARE_KEYS, type Prepared, type PrepareOptions } from "./prepare.ts"
import { asGiven, type Noise, noiseOf } from "../noise/noise-model.ts"
import { ADAPTIVE_METHODS, checkRegularizer, penaltyOf, type Regularizer } from "./regularizer.ts"
import { axesBesideCoils, SCAN_KEYS } from "../scan/scan.ts"
import { type Warning, warnIf } from "../scan/warning.ts"

export interface ReconstructOptions
  extends PrepareOptions, Pick<SolveOptions, "method" | "inner" | "maxIterations" | "tolerance" | "precision"> {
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
  /** Why the image may be wrong. `Mri.reconstruct` always gives the list. */
  readonly warnings?: ReadonlyArray<Warning>
}

export interface CheckedReconstruction extends Reconstruction {
  readonly warnings: ReadonlyArray<Warning>
}

const KEYS = [
  ...SCAN_KEYS,
  ...PREPARE_KEYS,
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
/** An objective within this share of the least gives the same picture. Least squares is stopped early on purpose. */
const HARMLESS = { adaptive: 0.05, other: 0.02 }
/** Without noise the adaptive objective is near 0, and an excess of this share of the data's energy does not show. */
const INVISIBLE = 1e-4

function* regularized(
  encoding: Encoding,
  { scan, kspace, options: model }: Prepared,
  maps: Vec | undefined,
  regularizer: Regularizer,
  noise: Noise | undefined,
  options: ReconstructOptions,
): Work<Solution & { tau: number; tauWarning?: string | undefined }> {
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
  const sampled = checkAxes("The k-space axes", kspace.shape, model.axes)
  const others = axesBesideCoils(kspace, model).filter((axis) => !sampled.includes(axis))
  const image = { shape: problem.A.domain, spatial: spatialAxes, kspaceShape: kspace.shape, others }
  const penalized = { ...problem, penalty: penaltyOf(regularizer, tau === "auto" ? 1 : tau, image) }
  if (tau !== "auto")
    return { ...(yield* solve(penalized, regularizer.kind === "tgv" ? { tolerance: 1e-4 } : {})), tau }
  // GCV needs no noise level, and that is measured well only by a noise scan. But with full sampling its score can be flat for these two.
  const level =
    scan.noiseScan || regularizer.kind === "nuclear" || ("p" in regularizer && regularizer.p === 2)
      ? noise?.deviation
      : undefined
  const choice = yield* choosingTau(penalized, { tolerance: 1e-4, ...given, noise: level || undefined })
  return { ...choice.solution, tau: choice.tau, tauWarning: choice.warning }
}

function* reconstructing(stored: Vec, asked: ReconstructOptions): Work<CheckedReconstruction> {
  const { penalty: regularizer = { kind: "adaptive" } } = check.knownKeys("Mri.reconstruct", asked, KEYS)
  const { kind } = checkRegularizer(regularizer)
  const prepared = prepare(stored, asked)
  const { kspace, scan, warnings, wanted, options: model } = prepared
  const options = { ...asked, ...model }
  const estimate = cached(() => noiseOf(scan))
  const maps = yield* mapsOf(kspace, scan, options, function* () {
    return (yield* estimate()).deviation
  })
  if (kind === "none" && !scan.trajectory && !options.offResonance) {
    const x = wanted(yield* plainImage(scan, maps))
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
      warnings,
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
  const { x, tauWarning, ...rest } = yield* regularized(
    yield* encodingOf(kspace, scan, maps, noise, options),
    prepared,
    maps,
    regularizer,
    noise,
    options,
  )
  const harmless =
    kind === "adaptive"
      ? Math.max(HARMLESS.adaptive, (INVISIBLE * norm(scan.data) ** 2) / (2 * rest.objective) || 0)
      : HARMLESS.other
  return {
    x: wanted(x),
    ...rest,
    penalty: kind,
    noise: noise && asGiven(noise, kspace, options),
    warnings: [
      ...warnings,
      ...warnIf(tauWarning, "unclear-tau", `${tauWarning} Look at the image, or give τ as a number.`),
      ...(kind === "none" ? [] : doubtsAboutEnding(rest, harmless)),
    ],
  }
}

/** The image of centered k-space, in the data's own units and without the coil axis. By default there is nothing to tune. */
export const reconstruct = (
  kspace: Vec,
  options: ReconstructOptions = {},
): Effect.Effect<CheckedReconstruction, SolverError> =>
  perform(() => reconstructing(kspace, options)).pipe(Effect.withSpan("schur.reconstruct"))
