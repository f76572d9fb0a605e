/** What the flags ask of the solver. A flag without effect is refused, since whoever gave it expects one. */
import { isNifti, isPng } from "../../io/image-files.ts"
import type { ReconstructOptions } from "../../mri/recon/reconstruct.ts"
import { ADAPTIVE_METHODS, type Regularizer } from "../../mri/recon/regularizer.ts"
import { checkAxes, type Shape, showShape } from "../../vector/shape.ts"
import { idleWhite } from "../shades.ts"
import { flagName, type ReconFlags } from "./flags.ts"

type Keys = ReadonlyArray<keyof ReconFlags>

const SHAPING: Keys = ["tau", "p", "wavelet", "levels", "seriesAxis", "block"]

export const SOLVING: Keys = ["solver", "iterations", "tolerance", "precision", "noise"]

/** Which of the shaping flags each penalty takes. */
const TAKEN: Record<Regularizer["kind"], Keys> = {
  adaptive: ["tau"],
  haar: ["tau"],
  none: [],
  tv: ["tau", "p"],
  wavelet: ["tau", "p", "wavelet", "levels"],
  "isotropic-tv": ["tau"],
  tgv: ["tau"],
  nuclear: ["tau", "seriesAxis", "block"],
}

const isUntuned = (kind: Regularizer["kind"]): boolean => kind === "adaptive" || kind === "haar"

export const unusedBy = (kind: Regularizer["kind"]): Keys => SHAPING.filter((key) => !TAKEN[kind].includes(key))

/** Each flag, and the flags of which it needs one. */
const NEEDS: ReadonlyArray<readonly [keyof ReconFlags, Keys]> = [
  ["pair", ["pairShiftUs"]],
  ["pairShiftUs", ["pair"]],
  ["readoutShiftUs", ["offResonanceHz"]],
  ["dwellUs", ["offResonanceHz", "pair"]],
]

const firstGiven = (flags: ReconFlags, keys: Keys): keyof ReconFlags | undefined =>
  keys.find((key) => flags[key] !== undefined)

/** The first flag that the adaptive penalty has no use for. */
const beyondAdaptive = (flags: ReconFlags): string | undefined => {
  const { tau, solver } = flags
  if (typeof tau === "number") return `--tau ${tau}`
  if (solver && !ADAPTIVE_METHODS.includes(solver)) return `--solver ${solver}`
  const key = firstGiven(flags, ["p", "wavelet", "levels"])
  return key && flagName(key)
}

export const kindOf = (flags: ReconFlags): Regularizer["kind"] =>
  flags.penalty ?? (beyondAdaptive(flags) ? "wavelet" : "adaptive")

/** What is wrong with the flags by themselves, before any file is read. */
export const conflictIn = (flags: ReconFlags): string | undefined => {
  const kind = kindOf(flags)
  if (isUntuned(kind) && beyondAdaptive(flags))
    return `${beyondAdaptive(flags)} does not go with --penalty ${kind}. Use wavelet or tv.`
  const idle = firstGiven(flags, unusedBy(kind))
  if (idle) return `${flagName(idle)} has no effect with --penalty ${kind}.`
  const lonely = NEEDS.find(([key, others]) => flags[key] !== undefined && !firstGiven(flags, others))
  if (lonely) return `${flagName(lonely[0])} needs ${lonely[1].map(flagName).join(" or ")}.`
  if (flags.pair && flags.offResonanceHz)
    return "--pair estimates the map that --off-resonance-hz gives. Leave one out."
  return flags.voxelSizeMm && !isNifti(flags.output) && !isPng(flags.output)
    ? "--voxel-size-mm has no effect unless the output is NIfTI or PNG."
    : idleWhite(flags.output, flags.white)
}

/** What is wrong with the flags, given what the files say. */
export const conflictWith = (flags: ReconFlags, options: ReconstructOptions, shape: Shape): string | undefined => {
  const { penalty, trajectory, offResonance, readoutAxis, axes, coilAxis, imageShape } = options
  const lengths = axes
    ? checkAxes("--axes", shape, axes).map((axis) => shape[axis])
    : coilAxis === undefined
      ? shape
      : shape.toSpliced(coilAxis, 1)
  if (flags.imageSize && !trajectory && imageShape?.some((length, k) => length > lengths[k]))
    return `On the grid --image-size only crops, and k-space is ${showShape(lengths)}.`
  const idleOnGrid = !trajectory && firstGiven(flags, ["trajectoryUnit", "fovMm"])
  if (idleOnGrid) return `${flagName(idleOnGrid)} has no effect without a trajectory.`
  const idleOffGrid = trajectory && firstGiven(flags, ["chopped", "uncentered"])
  if (idleOffGrid) return `${flagName(idleOffGrid)} has no effect with a trajectory.`
  if (flags.fovMm && !flags.trajectory)
    return "--fov-mm has no effect on the file's own trajectory. Use --voxel-size-mm for NIfTI."
  if (offResonance && !trajectory && readoutAxis === undefined)
    return "Off-resonance needs --readout-axis, since the file does not give it."
  if (flags.detectorCoils && coilAxis === undefined)
    return "--detector-coils needs --coil-axis, since the file does not give it."
  const plain = penalty?.kind === "none" && !trajectory && !offResonance
  const idle = plain && firstGiven(flags, SOLVING)
  return idle ? `${flagName(idle)} has no effect with --penalty none, which gives the inverse FFT.` : undefined
}

export const solverOptions = (flags: ReconFlags): ReconstructOptions => {
  const { tau, p, wavelet: family, levels, solver, iterations: maxIterations, tolerance, precision, noise } = flags
  const kind = kindOf(flags)
  // The solver never changes the objective, so for p < 2 these two are the inner solver of IRLS, as in the papers.
  const inner = (solver === "gcgls" || solver === "gcgme") && kind !== "none" && p !== 2 ? solver : undefined
  // `conflictIn` has refused the flags that this kind does not take.
  const shaping = { tau, p, family, levels, axis: flags.seriesAxis, block: flags.block }
  const penalty = (isUntuned(kind) ? { kind } : { kind, ...shaping }) as Regularizer
  return {
    penalty,
    method: inner ? "irls" : solver,
    inner,
    maxIterations,
    tolerance,
    precision,
    noise,
    without: flags.without,
  }
}
