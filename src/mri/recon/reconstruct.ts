/** From k-space to an image, in one call. */
import * as Effect from "effect/Effect"
import { cached, type Work } from "../../runtime/machine/work.ts"
import { choosingTau } from "../../solver/tau/choose-tau.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import type { MethodName, SolveOptions, Step } from "../../solver/problem/options.ts"
import { perform } from "../../solver/problem/perform.ts"
import type { Problem } from "../../solver/problem/problem.ts"
import type { Solution } from "../../solver/problem/solution.ts"
import { solving } from "../../solver/run/solve.ts"
import { multiply, norm, reciprocal } from "../../vector/arithmetic.ts"
import { alongAxis, stack } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { checkAxes } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { mixed, virtualCoils } from "../coils/virtual.ts"
import type { MapSets } from "../coils/maps.ts"
import { type CheckedNoise, checkedNoise } from "../noise/checked-noise.ts"
import { asGiven } from "../noise/estimate.ts"
import type { Noise } from "../noise/noise-model.ts"
import { type Correction, type CorrectionName, CORRECTIONS, Ledger } from "../scan/correction.ts"
import { echoRamp } from "../scan/echo.ts"
import { anyCoil } from "../scan/measured.ts"
import { axesBesideCoils, SCAN_KEYS } from "../scan/scan.ts"
import { type Warning, warnIf } from "../scan/warning.ts"
import { untuned } from "./adaptive.ts"
import type { DetectorOptions } from "./detectors.ts"
import { type Encoding, seenByCoils } from "./encoding.ts"
import { doubtsAboutEnding } from "./ending.ts"
import { bothSets, merged } from "./folded.ts"
import { mend, type Mended } from "./mend.ts"
import { encodingOf, mapsOf, plainImage } from "./model-of-scan.ts"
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

interface Task {
  readonly mended: Mended
  readonly sets: MapSets | undefined
  readonly regularizer: Regularizer
  readonly noise: CheckedNoise | undefined
  readonly ledger: Ledger
}

function* regularized(
  encoding: Encoding,
  { mended: { scan, kspace, options: model }, sets, regularizer, noise, ledger }: Task,
  options: ReconstructOptions,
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
  if (regularizer.kind === "none") return { ...(yield* solve(problem, { maxIterations: LEAST_SQUARES_STEPS })), tau: 0 }
  if (regularizer.kind === "adaptive" || regularizer.kind === "haar") {
    // Coil maps that were given may carry the ramp themselves.
    const ramp = sets && options.maps ? undefined : echoRamp(scan)
    const settings = { kind: regularizer.kind, deviation: noise!.noise.deviation, ramp, given }
    const { x, ...rest } = yield* untuned(encoding, scan, settings, ledger)
    const seen = sets?.second ? stack([sets.maps, sets.second].map(anyCoil)) : seenByCoils(sets?.maps)
    // Where no coil sees, the penalty would only smear the edge outward.
    return { x: seen ? multiply(x, seen) : x, ...rest }
  }
  // FOCUSS fits the data exactly, so there is no weight to choose.
  const { tau: asked = "auto" } = regularizer
  const tau = asked === "auto" && method === "focuss" ? 1 : asked
  const sampled = checkAxes("The k-space axes", kspace.shape, model.axes)
  const others = axesBesideCoils(kspace, model).filter((axis) => !sampled.includes(axis))
  const image = {
    shape: problem.A.domain,
    spatial: spatialAxes,
    kspaceShape: kspace.shape,
    others: sets?.second ? [-1, ...others] : others,
  }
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

function* encodingWith(sets: MapSets | undefined, mended: Mended, noise: Noise | undefined, ledger: Ledger): Work<Encoding> {
  const { scan } = mended
  const mix = sets && noise && (yield* virtualCoils(scan, noise, ledger.allows("compression")))
  const data = yield* mixed(mix, scan.data)
  const through = function* (maps: Vec | undefined): Work<Encoding> {
    return yield* encodingOf(mended, maps, { data, maps: maps && (yield* mixed(mix, maps)) }, noise)
  }
  const first = yield* through(sets?.maps)
  return sets?.second ? bothSets(first, yield* through(sets.second)) : first
}

const ledgerOf = ({ without = [] }: ReconstructOptions): Ledger => {
  if (!Array.isArray(without)) check.reject("Mri.reconstruct: without", "a list of names", without)
  return new Ledger(without.map((name) => check.oneOf("Mri.reconstruct: each of without", name, CORRECTIONS)))
}

function* reconstructing(stored: Vec, asked: ReconstructOptions): Work<CheckedReconstruction> {
  const { penalty: regularizer = { kind: "adaptive" } } = check.knownKeys("Mri.reconstruct", asked, KEYS)
  const [{ kind }, ledger] = [checkRegularizer(regularizer), ledgerOf(asked)]
  const found = yield* mend(stored, asked, kind === "none", ledger)
  const { kspace, warnings, wanted, live } = found
  const options = { ...asked, ...found.options }
  const automatic =
    kind !== "none" && options.method !== "focuss" && !("tau" in regularizer && typeof regularizer.tau === "number")
  const weighted =
    check.oneOf("Mri.reconstruct: noise", options.noise ?? (automatic ? "estimated" : "white"), [
      "estimated",
      "white",
    ]) === "estimated"
  // Coil maps need the noise too, but only that of a solve is worth telling of.
  const estimate = cached(() =>
    checkedNoise(found.scan, found.differences, weighted ? ledger : new Ledger(ledger.without)),
  )
  const checked = weighted || automatic ? yield* estimate() : undefined
  const noise = checked && (weighted ? checked.noise : { deviation: checked.noise.deviation })
  // Slices are solved apart, so each may as well be in units of its own noise.
  const levels = noise?.sliceLevels
  const scan = levels ? { ...found.scan, data: multiply(found.scan.data, reciprocal(levels)) } : found.scan
  const mended = { ...found, scan, options }
  const all = yield* mapsOf(
    mended,
    function* () {
      return (yield* estimate()).noise
    },
    ledger,
  )
  const sets = all && live ? { ...all, maps: multiply(all.maps, alongAxis(live.re, 0, all.maps.shape.length)) } : all
  const notes = { penalty: kind, warnings, corrections: ledger.made }
  if (kind === "none" && !scan.trajectory && !options.offResonance) {
    const [first, second] = [
      yield* plainImage(scan, sets?.maps),
      sets?.second && (yield* plainImage(scan, sets.second)),
    ]
    const x = second ? merged(stack([first, second])) : first
    const ending = { objective: 0, history: [], iterations: 0, status: "converged", optimality: 0, tau: 0 } as const
    return { x: wanted(levels ? multiply(x, levels) : x), ...ending, method: "inverseFft", ...notes }
  }

  const encoding = yield* encodingWith(sets, mended, noise, ledger)
  const {
    x: solved,
    tauWarning,
    ...rest
  } = yield* regularized(encoding, { mended, sets, regularizer, noise: checked, ledger }, options)
  const x = sets?.second ? merged(solved) : solved
  const harmless =
    kind === "adaptive" || kind === "haar"
      ? Math.max(HARMLESS.adaptive, (INVISIBLE * norm(scan.data) ** 2) / (2 * rest.objective) || 0)
      : HARMLESS.other
  return {
    x: wanted(levels ? multiply(x, levels) : x),
    ...rest,
    ...notes,
    noise: noise && asGiven(noise, kspace, options),
    warnings: [
      ...warnings,
      ...(checked?.warnings ?? []),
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
