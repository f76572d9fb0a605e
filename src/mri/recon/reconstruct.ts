/** From k-space to an image, in one call. */
import * as Effect from "effect/Effect"
import type { Work } from "../../runtime/machine/work.ts"
import { choosingTau } from "../../solver/tau/choose-tau.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import type { MethodName, SolveOptions, Step } from "../../solver/problem/options.ts"
import { perform } from "../../solver/problem/perform.ts"
import type { Problem } from "../../solver/problem/problem.ts"
import type { Solution } from "../../solver/problem/solution.ts"
import { solving } from "../../solver/run/solve.ts"
import { multiply } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import type { Vec } from "../../vector/vec.ts"
import type { Noise } from "../noise/noise-model.ts"
import { type Correction, type CorrectionName, CORRECTIONS, Ledger } from "../scan/correction.ts"
import type { Course } from "../scan/course.ts"
import { SCAN_KEYS } from "../scan/scan.ts"
import { type Warning, warnIf } from "../scan/warning.ts"
import { untuned } from "./adaptive.ts"
import type { DetectorOptions } from "./detectors.ts"
import type { Encoding } from "./encoding.ts"
import { doubtsAboutEnding } from "./ending.ts"
import { pose, type Posed } from "./pose.ts"
import { PREPARE_KEYS, type PrepareOptions } from "./prepare.ts"
import { checkRegularizer, penaltyOf, type Regularizer } from "./regularizer.ts"

export interface ReconstructOptions
  extends
    PrepareOptions,
    DetectorOptions,
    Pick<SolveOptions, "method" | "inner" | "maxIterations" | "tolerance" | "precision"> {
  /** "adaptive" by default. */
  readonly penalty?: Regularizer
  /** Whether the estimated color and coil covariance serve as C. By default they do, unless τ is a number. */
  readonly noise?: "estimated" | "white"
  /** The corrections not to make. */
  readonly without?: ReadonlyArray<CorrectionName>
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
  /** What was found in the data and allowed for. Likewise. */
  readonly corrections?: ReadonlyArray<Correction>
}

export interface CheckedReconstruction extends Reconstruction {
  readonly warnings: ReadonlyArray<Warning>
  readonly corrections: ReadonlyArray<Correction>
}

const KEYS = [
  ...SCAN_KEYS,
  ...PREPARE_KEYS,
  "maps",
  "calibration",
  "imageShape",
  "offResonance",
  "seriesAxes",
  "detectors",
  "detectorCoils",
  "without",
  "penalty",
  "noise",
  "method",
  "inner",
  "maxIterations",
  "tolerance",
  "precision",
  "onStep",
]

/** Without a penalty, stopping early is all that holds the noise back. */
const LEAST_SQUARES_STEPS = 30
/** An objective within this share of the least gives the same picture. Least squares is stopped early on purpose. */
const HARMLESS = { adaptive: 0.05, other: 0.02 }
/** Without noise the adaptive objective is near 0, and an excess of this share of the data's energy does not show. */
const INVISIBLE = 1e-4

function* regularized(
  { encoding, unknown, noise }: Posed & { readonly encoding: Encoding },
  regularizer: Regularizer,
  options: ReconstructOptions,
  ledger: Ledger,
): Work<Solution & { tau: number; tauWarning?: string | undefined }> {
  const { method, inner, maxIterations, tolerance, precision, onStep } = options
  const given = Object.fromEntries(
    Object.entries({ method, inner, maxIterations, tolerance, precision, onStep }).filter(
      ([, value]) => value !== undefined,
    ),
  )
  const solve = (problem: Problem, defaults: SolveOptions = {}): Work<Solution> =>
    solving(problem, { ...defaults, ...given })
  const { problem, spatialAxes } = encoding
  if (regularizer.kind === "adaptive" || regularizer.kind === "haar") {
    const { seen, ramp, averages, offGrid } = unknown
    const settings = { kind: regularizer.kind, deviation: noise!.noise.deviation, ramp, averages, offGrid, given }
    const { x, ...rest } = yield* untuned(encoding, settings, ledger)
    // Where no coil sees, the penalty would only smear the edge outward.
    return { x: seen ? multiply(x, seen) : x, ...rest }
  }
  ledger.course.onStage?.("solve")
  if (regularizer.kind === "none") return { ...(yield* solve(problem, { maxIterations: LEAST_SQUARES_STEPS })), tau: 0 }
  // FOCUSS fits the data exactly, so there is no weight to choose.
  const { tau: asked = "auto" } = regularizer
  const tau = asked === "auto" && method === "focuss" ? 1 : asked
  const image = { ...unknown, shape: problem.A.domain, spatial: spatialAxes }
  const penalized = { ...problem, penalty: penaltyOf(regularizer, tau === "auto" ? 1 : tau, image) }
  if (tau !== "auto")
    return { ...(yield* solve(penalized, regularizer.kind === "tgv" ? { tolerance: 1e-4 } : {})), tau }
  // GCV needs no noise level, and that is known well only where it was measured. But with full sampling its score can be flat for these two.
  const bySure = noise?.measured || regularizer.kind === "nuclear" || ("p" in regularizer && regularizer.p === 2)
  const choice = yield* choosingTau(penalized, {
    tolerance: 1e-4,
    ...given,
    noise: (bySure && noise?.noise.deviation) || undefined,
  })
  return { ...choice.solution, tau: choice.tau, tauWarning: choice.warning }
}

function* reconstructing(stored: Vec, options: ReconstructOptions, course: Course): Work<CheckedReconstruction> {
  const { penalty: regularizer = { kind: "adaptive" }, without = [] } = check.knownKeys(
    "Mri.reconstruct",
    options,
    KEYS,
  )
  const { kind } = checkRegularizer(regularizer)
  if (!Array.isArray(without)) check.reject("Mri.reconstruct: without", "a list of names", without)
  const ledger = new Ledger(
    without.map((name) => check.oneOf("Mri.reconstruct: each of without", name, CORRECTIONS)),
    course,
  )
  const automatic =
    kind !== "none" && options.method !== "focuss" && !("tau" in regularizer && typeof regularizer.tau === "number")
  const weighted =
    check.oneOf("Mri.reconstruct: noise", options.noise ?? (automatic ? "estimated" : "white"), [
      "estimated",
      "white",
    ]) === "estimated"
  const posed = yield* pose(stored, options, { kind, automatic, weighted }, ledger)
  const { encoding, warnings, finished } = posed
  const notes = { penalty: kind, warnings, corrections: ledger.made }
  if (!encoding) {
    const ending = { objective: 0, history: [], iterations: 0, status: "converged", optimality: 0, tau: 0 } as const
    return { x: finished(posed.plain!), ...ending, method: "inverseFft", ...notes }
  }

  const { x, tauWarning, ...rest } = yield* regularized({ ...posed, encoding }, regularizer, options, ledger)
  const harmless =
    kind === "adaptive" || kind === "haar"
      ? Math.max(HARMLESS.adaptive, (INVISIBLE * posed.energy) / rest.objective || 0)
      : HARMLESS.other
  return {
    x: finished(x),
    ...rest,
    ...notes,
    noise: posed.reported,
    warnings: [
      ...warnings,
      ...(posed.noise?.warnings ?? []),
      ...warnIf(tauWarning, "unclear-tau", `${tauWarning} Look at the image, or give τ as a number.`),
      ...(kind === "none" ? [] : doubtsAboutEnding(rest, harmless)),
    ],
  }
}

export const reconstructOn = (
  course: Course,
  kspace: Vec,
  options: ReconstructOptions,
): Effect.Effect<CheckedReconstruction, SolverError> =>
  perform(() => reconstructing(kspace, options, course)).pipe(Effect.withSpan("schur.reconstruct"))

/** The image of centered k-space, in the data's own units and without the coil axis. By default there is nothing to tune. */
export const reconstruct = (
  kspace: Vec,
  options: ReconstructOptions = {},
): Effect.Effect<CheckedReconstruction, SolverError> => Effect.suspend(() => reconstructOn({}, kspace, options))
