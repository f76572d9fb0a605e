/** `schur info` */
import * as Effect from "effect/Effect"
import type { Description, Entry } from "../io/format.ts"
import { lift } from "../io/lift.ts"
import { choose, describe, entriesOf } from "../io/read.ts"
import { loadScan, type ScanFile, scanOptions } from "../io/scan.ts"
import { countOf } from "../io/sizes.ts"
import { showShape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { load } from "./disk.ts"
import { withAdvice } from "./input.ts"
import { rounded, table } from "./outcome.ts"
import { print, printJson, type Terminal } from "./terminal.ts"

export interface InfoFlags {
  readonly variable?: string
  readonly json?: boolean
}

interface Summary extends Description {
  /** The share of entries that are not exactly zero, which in k-space is the share that was measured. */
  readonly samplingRatio: number
  /** How many entries are NaN or infinite. */
  readonly notFinite: number
  /** The deviation of the noise in one sample, if the array is k-space. */
  readonly noiseLevel?: number | undefined
}

/** Fewer samples tell too little of the noise. */
const LEAST_SAMPLES = 256

const measure = (description: Description, { re, im }: Vec): Summary => {
  let [measured, notFinite] = [0, 0]
  for (let i = 0; i < re.length; i++) {
    const y = im ? im[i] : 0
    if (re[i] !== 0 || y !== 0) measured++
    if (!Number.isFinite(re[i]) || !Number.isFinite(y)) notFinite++
  }
  return { ...description, samplingRatio: measured / (countOf(description.shape) || 1), notFinite }
}

/** Takes a complex array for k-space. Where that fails, it is something else, and has no noise level. */
const noiseLevelOf = Effect.fnUntraced(function* (scan: ScanFile) {
  const { estimateNoise } = yield* Effect.promise(() => import("../mri/noise/noise-model.ts"))
  const { imageShape, calibration, precision, ...options } = scanOptions(scan)
  return yield* Effect.match(estimateNoise(scan.kspace.values, options), {
    onSuccess: ({ deviation }) => deviation,
    onFailure: () => undefined,
  })
})

const summarize = Effect.fnUntraced(function* (name: string, all: ReadonlyArray<Entry>, entry: Entry) {
  if (entry.loadSparse) return measure(describe(entry), (yield* lift(name, entry.loadSparse)).values)
  const scan = yield* loadScan(name, all, entry)
  const summary = measure(describe(entry), scan.kspace.values)
  // Where the file says which array is its k-space, the others are not.
  const isKspace = entry.complex && (entry.primary || !all.some(({ primary }) => primary))
  return isKspace && countOf(entry.shape) >= LEAST_SAMPLES
    ? { ...summary, noiseLevel: yield* noiseLevelOf(scan) }
    : summary
})

const factsOf = (summary: Summary): Readonly<Record<string, string | number | false | undefined>> => ({
  [summary.complex && !summary.sparse ? "sampling ratio" : "not zero"]:
    !summary.shape.includes(0) && `${rounded(100 * summary.samplingRatio)}%`,
  "noise level": summary.noiseLevel !== undefined && rounded(summary.noiseLevel),
  "NaN or infinite": summary.notFinite > 0 && summary.notFinite,
  axes: summary.axisNames?.join(", "),
  columns: summary.columns?.join(", "),
  "coil axis": summary.coilAxis,
  "k-space axes": summary.kspaceAxes?.join(", "),
  "readout axis": summary.readoutAxis,
  "image shape": summary.imageShape && showShape(summary.imageShape),
  "voxel size": summary.voxelSizeMm && `${summary.voxelSizeMm.map(rounded).join(" × ")} mm`,
  "dwell time": summary.dwellSeconds && `${rounded(summary.dwellSeconds * 1e6)} µs`,
  averages: summary.averageCount,
})

const show = (summary: Summary): ReadonlyArray<string> => {
  const { name, shape, complex, precision, sparse, header } = summary
  const type = [sparse && "sparse", complex && "complex", precision].filter(Boolean).join(" ")
  const heading = `${name || "The array"}: ${showShape(shape)}, ${type}`
  return [heading, ...table(factsOf(summary), "  "), ...(header ? ["  header", ...table(header, "    ")] : [])]
}

export const info = Effect.fnUntraced(function* (input: string, { variable, json }: InfoFlags, terminal: Terminal) {
  const all = yield* entriesOf(yield* load(input))
  const entries =
    variable === undefined && all.length > 0
      ? all
      : [
          yield* Effect.mapError(
            lift(input, () => choose(all, variable)),
            withAdvice,
          ),
        ]
  const summaries = yield* Effect.forEach(entries, (entry) =>
    summarize(entries.length > 1 ? `${input}: ${entry.name}` : input, all, entry),
  )
  if (json) printJson(terminal, summaries)
  else print(terminal, summaries.flatMap(show))
})
