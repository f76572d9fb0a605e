/** The flags of `schur recon`. This file loads with every command, so it takes only types from the library, which is bundled as one file. */
import { type Command, InvalidArgumentError, Option } from "commander"
import type { Regularizer } from "../../mri/recon/regularizer.ts"
import type { CorrectionName, CORRECTIONS as KNOWN_CORRECTIONS } from "../../mri/scan/correction.ts"
import type { TrajectoryUnit } from "../../mri/scan/trajectory.ts"
import type { WaveletFamily } from "../../operator/index.ts"
import type { MethodName } from "../../solver/problem/options.ts"
import * as flags from "../flags.ts"
import type { White } from "../shades.ts"

export interface ReconFlags {
  readonly output: string
  readonly variable?: string
  readonly axes?: ReadonlyArray<number>
  readonly coilAxis?: number
  readonly readoutAxis?: number
  readonly partsAxis?: number
  readonly repeatAxis?: number
  readonly detectors?: string
  readonly detectorCoils?: ReadonlyArray<number>
  readonly without?: ReadonlyArray<CorrectionName>
  readonly chopped?: ReadonlyArray<number>
  readonly uncentered?: ReadonlyArray<number>
  readonly mask?: string
  readonly maps?: string
  readonly noiseScan?: string
  readonly trajectory?: string
  readonly trajectoryUnit?: TrajectoryUnit
  readonly fovMm?: ReadonlyArray<number>
  readonly imageSize?: ReadonlyArray<number>
  readonly offResonanceHz?: string
  readonly readoutShiftUs?: number
  readonly pair?: string
  readonly pairShiftUs?: number
  readonly dwellUs?: number
  readonly penalty?: Regularizer["kind"]
  readonly tau?: number | "auto"
  readonly p?: number
  readonly wavelet?: WaveletFamily
  readonly levels?: number
  readonly seriesAxis?: number
  readonly block?: number
  readonly noise?: "estimated" | "white"
  readonly solver?: MethodName
  readonly iterations?: number
  readonly tolerance?: number
  readonly precision?: "float32" | "float64"
  readonly voxelSizeMm?: ReadonlyArray<number>
  readonly maxBytes?: number
  readonly white?: White
  readonly report?: string
  readonly strict?: boolean
  readonly json?: boolean
}

export const PENALTIES = ["adaptive", "haar", "wavelet", "tv", "isotropic-tv", "tgv", "nuclear", "none"]
export const UNITS: ReadonlyArray<TrajectoryUnit> = ["cycles", "normalized", "radians", "per-meter"]
export const WAVELETS = ["haar", ...Array.from({ length: 9 }, (_, i) => `db${i + 2}`)]
export const SOLVERS: ReadonlyArray<MethodName> = [
  "admm",
  "pdhg",
  "fista",
  "sparsa",
  "irls",
  "firls",
  "focuss",
  "gcgls",
  "gcgme",
]
/** The type makes the compiler hold this to the library's list. */
const CORRECTIONS: typeof KNOWN_CORRECTIONS = [
  "offset",
  "spikes",
  "drift",
  "dead-coils",
  "coil-levels",
  "slice-levels",
  "noise-check",
  "shared-maps",
  "folding",
  "steep-phase",
  "compression",
]

/** As it is typed. */
export const flagName = (key: keyof ReconFlags): string =>
  `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`

const oneOf = (flag: string, description: string, choices: ReadonlyArray<string>): Option =>
  new Option(flag, description).choices(choices)

const corrections = (text: string): ReadonlyArray<CorrectionName> => {
  const names =
    text === "all" ? CORRECTIONS : text.split(",").map((name) => CORRECTIONS.find((known) => known === name))
  if (names.every((name) => name !== undefined)) return names
  throw new InvalidArgumentError(`Expected all, or some of ${CORRECTIONS.join(", ")}, separated by commas.`)
}

/** Those that `batch` and `view` take too. */
export const withReconFlags = (command: Command): Command =>
  command
    .option("--strict", "make every warning an error, and then write nothing")
    .addOption(flags.maxBytes())
    .optionsGroup("The scan (by default, what its file says, or else what its data shows):")
    .option("--variable <name>", "the array to read, where the file holds several")
    .option("--axes <list>", "the k-space axes, counted from 0", flags.axes)
    .option("--coil-axis <axis>", "the axis of the coils", flags.axis)
    .option("--readout-axis <axis>", "the axis of the readout", flags.axis)
    .option("--parts-axis <axis>", "the axis of a real array's real and imaginary parts", flags.axis)
    .option("--chopped <list>", "the axes along which every other line is negated", flags.axes)
    .option("--uncentered <list>", "the axes that start with the center of k-space", flags.axes)
    .option("--mask <file>", "1 where a sample was measured (default: wherever k-space is not 0)", flags.path)
    .option("--maps <file>", "coil sensitivities, laid out like k-space (default: by ESPIRiT)", flags.path)
    .option("--noise-scan <file>", "samples without signal, shaped [coils, samples]", flags.path)
    .option(
      "--trajectory <file>",
      "the frequencies of the samples, with the coordinates last or as kx + i·ky",
      flags.path,
    )
    .addOption(oneOf("--trajectory-unit <name>", "its unit (default: cycles per field of view)", UNITS))
    .option("--fov-mm <list>", "with a trajectory: the image's width, or one for each axis", flags.voxelSize)
    .option("--image-size <list>", "the image's size for a trajectory; otherwise the size to crop to", flags.lengths)
    .option("--voxel-size-mm <list>", "NIfTI and PNG: the size of a voxel", flags.voxelSize)
    .optionsGroup("Noise and interference:")
    .option("--repeat-axis <axis>", "average the repeats along this axis; their differences give the noise", flags.axis)
    .option("--detectors <file>", "what detectors recorded, shaped [detectors, …k-space], or FILE:d1,d2", flags.path)
    .option("--detector-coils <list>", "the coils that are detectors, counted from 0", flags.axes)
    .option("--without <list>", `corrections not to make: ${CORRECTIONS.join(", ")}, or all`, corrections)
    .optionsGroup("Off-resonance:")
    .option("--off-resonance-hz <file>", "a map shaped like the image", flags.path)
    .option("--readout-shift-us <time>", "with a map: from the echo to the central sample (default: 0)", flags.number)
    .option("--pair <file>", "a second scan with a shifted readout, from which to estimate the map", flags.path)
    .option("--pair-shift-us <time>", "how much later the second scan is read out", flags.nonZero)
    .option("--dwell-us <time>", "the time between the samples of a readout", flags.positive)
    .optionsGroup("The reconstruction:")
    .addOption(
      oneOf("--penalty <name>", "the regularizer (default: adaptive; wavelet if another flag needs it)", PENALTIES),
    )
    .option("--tau <weight>", "the weight of the penalty in the data's units, or auto (default: auto)", flags.weight)
    .option("--p <exponent>", "the exponent of the penalty, above 0 and at most 2 (default: 1)", flags.exponent)
    .addOption(oneOf("--wavelet <family>", "the wavelet (default: db4)", WAVELETS))
    .option("--levels <count>", "the wavelet's levels (default: from the image's size)", flags.levels)
    .option("--series-axis <axis>", "nuclear: the axis of the echoes or frames (default: from the scan)", flags.axis)
    .option("--block <pixels>", "nuclear: the side of a block; the image's for the whole (default: 8)", flags.count)
    .addOption(
      oneOf("--noise <model>", "the noise covariance (default: estimated, unless --tau is a number)", [
        "estimated",
        "white",
      ]),
    )
    .addOption(oneOf("--solver <name>", "the method (default: from the problem)", SOLVERS))
    .option("--iterations <count>", "the most steps of a solve; outer steps for reweighting", flags.count)
    .option("--tolerance <share>", "the relative tolerance at which a solve ends", flags.nonNegative)
    .addOption(
      oneOf("--precision <type>", "of the arithmetic (default: float32 for float32 data, else float64)", [
        "float32",
        "float64",
      ]),
    )
