/** The arrays that the flags name. */
import * as Effect from "effect/Effect"
import {
  firstSetOfMaps,
  isBart,
  laterSetsMatter,
  mapsOffGridFromBart,
  noiseFromBart,
  trajectoryFromBart,
} from "../../io/bart-layout.ts"
import { read, type Variable } from "../../io/read.ts"
import type { ScanFile } from "../../io/scan.ts"
import type { Unevenness } from "../../mri/recon/model-of-scan.ts"
import type { ReconstructOptions } from "../../mri/recon/reconstruct.ts"
import { fromFile, type Warning, warnIf } from "../../mri/scan/warning.ts"
import { stack } from "../../vector/axes.ts"
import { InputError } from "../../vector/errors.ts"
import { sameShape, showShape } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { withLimitAdvice } from "../input.ts"
import { load, type Open } from "../disk.ts"
import { flagName, type ReconFlags } from "./flags.ts"

export const FILE_FLAGS = ["mask", "maps", "noiseScan", "trajectory", "offResonanceHz", "pair", "detectors"] as const

type FileFlag = (typeof FILE_FLAGS)[number]

/** `maps.mat:csm` names one array of several. The extension before it keeps this apart from a colon in a path. */
const sourceOf = (text: string): { readonly path: string; readonly variable?: string } => {
  const [, path, variable] = /^(.*\.(?:mat|npz|h5|hdf5|mrd)):(.+)$/is.exec(text) ?? []
  return path ? { path, variable } : { path: text }
}

const givenIn = (flags: ReconFlags): ReadonlyArray<FileFlag> => FILE_FLAGS.filter((key) => flags[key] !== undefined)

/** The paths of the files that will be read. */
export const inputsOf = (input: string, flags: ReconFlags): ReadonlyArray<string> => [
  input,
  ...givenIn(flags).map((key) => sourceOf(flags[key]!).path),
]

/** The inputs, for the start of a message. */
export const showInputs = (input: string, flags: ReconFlags): string =>
  [input, ...givenIn(flags).map((key, k) => `${k ? "" : "with "}${flagName(key)} ${flags[key]}`)].join(" ")

/** `--detectors` may name several arrays, which are stacked. */
const readFlag = Effect.fnUntraced(function* (
  flags: ReconFlags,
  key: FileFlag,
  open: Open,
): Effect.fn.Return<Variable, Error> {
  const { path, variable } = sourceOf(flags[key]!)
  const file = yield* load(path, open)
  const parts = yield* Effect.forEach(key === "detectors" && variable ? variable.split(",") : [variable], (name) =>
    Effect.mapError(
      read(file, { variable: name, maxBytes: flags.maxBytes }),
      ({ message, variables }) =>
        new InputError({
          message: variables ? `${message} Choose one with ${flagName(key)} FILE:NAME.` : withLimitAdvice(message),
        }),
    ),
  )
  if (parts.length === 1) return parts[0]
  if (!parts.every(({ shape }) => sameShape(shape, parts[0].shape)))
    return yield* new InputError({
      message: `${flags[key]}: The detectors differ in shape: ${parts.map(({ shape }) => showShape(shape)).join(", ")}.`,
    })
  return {
    ...parts[0],
    values: stack(parts.map(({ values }) => values)),
    warnings: parts.flatMap(({ warnings = [] }) => warnings),
  }
})

const unevennessOf = (
  flags: ReconFlags,
  { offResonanceHz, pair }: Partial<Record<FileFlag, Vec>>,
  dwellSeconds: number,
): Unevenness | undefined =>
  offResonanceHz
    ? { frequenciesHz: offResonanceHz, shiftSeconds: (flags.readoutShiftUs ?? 0) / 1e6, dwellSeconds }
    : pair && { pair, pairShiftSeconds: flags.pairShiftUs! / 1e6, dwellSeconds }

export interface Model {
  readonly options: ReconstructOptions
  readonly warnings: ReadonlyArray<Warning>
}

/** What the flags say of the scan, with BART's files brought into the library's layouts. It does not look at the scan's values. */
export const modelOptions = Effect.fnUntraced(function* (
  { kspace, companions }: ScanFile,
  flags: ReconFlags,
  open: Open,
): Effect.fn.Return<Model, Error> {
  const arrays: Partial<Record<FileFlag, Vec>> = {}
  const warnings: Array<Warning> = []
  for (const key of givenIn(flags)) {
    const variable = yield* readFlag(flags, key, open)
    arrays[key] = variable.values
    warnings.push(...fromFile(flags[key]!, variable.warnings))
  }
  const foldsOver = arrays.maps && isBart(flags.maps!) && laterSetsMatter(arrays.maps)
  warnings.push(
    ...warnIf(
      foldsOver,
      "left-out",
      `${flags.maps}: Only the first set of maps is used, but the others cover a part of the image, as where an object folds over.`,
    ),
  )
  const converted = (key: FileFlag, fromBart: (v: Vec) => Vec): Vec | undefined =>
    arrays[key] && isBart(flags[key]!) ? fromBart(arrays[key]) : arrays[key]

  const trajectory = converted("trajectory", trajectoryFromBart)
  const rank = (trajectory ?? companions?.trajectory)?.shape.at(-1)
  const dwellSeconds = flags.dwellUs === undefined ? kspace.dwellSeconds : flags.dwellUs / 1e6
  if (!dwellSeconds && (arrays.offResonanceHz ?? arrays.pair))
    return yield* new InputError({
      message: "Off-resonance needs --dwell-us, since the file does not give the dwell time.",
    })
  const options = {
    axes: flags.axes,
    coilAxis: flags.coilAxis,
    readoutAxis: flags.readoutAxis,
    partsAxis: flags.partsAxis,
    repeatAxis: flags.repeatAxis,
    detectors: arrays.detectors,
    detectorCoils: flags.detectorCoils,
    chopped: flags.chopped,
    uncentered: flags.uncentered,
    mask: arrays.mask,
    maps: converted("maps", (v) =>
      rank ? mapsOffGridFromBart(firstSetOfMaps(v), rank, kspace.shape) : firstSetOfMaps(v),
    ),
    noiseScan: converted("noiseScan", noiseFromBart),
    trajectory,
    // The reader has converted the file's own trajectory.
    trajectoryUnit: trajectory ? flags.trajectoryUnit : undefined,
    fieldOfViewMm: flags.fovMm,
    // BART spells a 2-D size with a third length of 1.
    imageShape: flags.imageSize?.filter((length, k) => length > 1 || k < (rank ?? Infinity)),
    offResonance: unevennessOf(flags, arrays, dwellSeconds ?? NaN),
  }
  return { options, warnings }
})
