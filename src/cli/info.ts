/** `schur info` */
import * as Effect from "effect/Effect"
import type { Description, Entry } from "../io/format.ts"
import { lift } from "../io/lift.ts"
import { choose, describe, entriesOf } from "../io/read.ts"
import { loadScan, type ScanFile } from "../io/scan.ts"
import { countOf } from "../io/sizes.ts"
import { showShape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { load } from "./disk.ts"
import { withAdvice } from "./input.ts"
import { rounded, table } from "./outcome.ts"
import { type AxisRole, showRoles } from "./roles.ts"
import { print, printJson, type Terminal } from "./terminal.ts"
import { printWarnings } from "./warnings.ts"

export interface InfoFlags {
  readonly variable?: string
  readonly json?: boolean
}

interface Summary extends Description {
  /** The share of entries that are not exactly zero, which in k-space is the share that was measured. */
  readonly samplingRatio?: number
  /** How many entries are NaN or infinite. */
  readonly notFinite?: number
  /** The deviation of the noise in one sample, if the array is k-space. */
  readonly noiseLevel?: number | undefined
  /** How `schur recon` would take its axes. */
  readonly axisRoles?: ReadonlyArray<AxisRole>
}

/** Fewer samples tell too little of the noise. */
const LEAST_SAMPLES = 256
/** An array is loaded only if it has this few entries, in all or for each byte of its file. */
const WORTH_LOADING = { entries: 2 ** 20, perByte: 64 }

const measure = (description: Description, { re, im }: Vec): Summary => {
  let [measured, notFinite] = [0, 0]
  for (let i = 0; i < re.length; i++) {
    const y = im ? im[i] : 0
    if (re[i] !== 0 || y !== 0) measured++
    if (!Number.isFinite(re[i]) || !Number.isFinite(y)) notFinite++
  }
  return { ...description, samplingRatio: measured / (countOf(description.shape) || 1), notFinite }
}

/** Takes an array for k-space. Where that fails, it is something else, and has no noise level. */
const asKspace = Effect.fnUntraced(
  function* (scan: ScanFile) {
    const [{ estimateNoise }, { layoutOf }, { joinParts }] = yield* Effect.promise(() =>
      Promise.all([import("../mri/noise/estimate.ts"), import("./recon/layout.ts"), import("../mri/scan/storage.ts")]),
    )
    const { options, roles } = yield* layoutOf(scan, {})
    const { axes, coilAxis, readoutAxis, noiseScan, averages, trajectory, partsAxis } = options
    if (
      !scan.kspace.complex &&
      !(partsAxis !== undefined && roles.some(({ role, source }) => role === "kspace" && source === "data"))
    )
      return {}
    const noise = yield* estimateNoise(joinParts(scan.kspace.values, partsAxis), {
      axes,
      coilAxis,
      readoutAxis,
      noiseScan,
      averages,
      trajectory,
    })
    return { axisRoles: roles, noiseLevel: noise.deviation }
  },
  Effect.orElseSucceed(() => ({})),
)

interface Context {
  readonly all: ReadonlyArray<Entry>
  readonly hasPrimary: boolean
  readonly bytes: number
}

const summarize = Effect.fnUntraced(function* (
  name: string,
  { all, hasPrimary, bytes }: Context,
  entry: Entry,
): Effect.fn.Return<Summary, Error> {
  const described = {
    ...describe(entry),
    ...(entry.roles && { axisRoles: entry.roles.map((role) => ({ role, source: "file" as const })) }),
  }
  if (entry.loadSparse) return measure(described, (yield* lift(name, entry.loadSparse)).values)
  const count = countOf(entry.shape)
  if (count > Math.max(WORTH_LOADING.entries, WORTH_LOADING.perByte * bytes)) return described
  const scan = yield* loadScan(name, all, entry)
  const summary = measure(described, scan.kspace.values)
  // Where the file says which array is its k-space, the others are not.
  const isKspace =
    (entry.complex || (entry.shape.length > 2 && entry.shape.includes(2))) && (entry.primary || !hasPrimary)
  return isKspace && count >= LEAST_SAMPLES ? { ...summary, ...(yield* asKspace(scan)) } : summary
})

const showWidths = (widths: ReadonlyArray<number> | undefined): string | undefined =>
  widths && `${widths.map(rounded).join(" × ")} mm`

/** The side of the patient toward which each axis runs most. */
const orientationOf = ({ placement, affine, imageShape, header }: Summary): string | undefined => {
  const directions = placement?.directions ?? (affine && [0, 1, 2].map((k) => affine.map((row) => row[k])))
  if (!directions) return imageShape || header?.pixdim ? "unknown" : undefined
  const sideOf = (direction: ReadonlyArray<number>): string => {
    const k = direction.findIndex((value) => Math.abs(value) === Math.max(...direction.map(Math.abs)))
    return [
      ["left", "right"],
      ["back", "front"],
      ["feet", "head"],
    ][k][Number(direction[k] > 0)]
  }
  return `toward the patient's ${directions.map(sideOf).join(", ")}`
}

const factsOf = (summary: Summary): Readonly<Record<string, string | number | false | undefined>> => ({
  [summary.complex && !summary.sparse ? "sampling ratio" : "not zero"]:
    summary.samplingRatio === undefined
      ? "not counted, since the array is far larger than its file"
      : !summary.shape.includes(0) && `${rounded(100 * summary.samplingRatio)}%`,
  "noise level": summary.noiseLevel !== undefined && rounded(summary.noiseLevel),
  "NaN or infinite": summary.notFinite || undefined,
  axes: summary.axisNames?.join(", "),
  ...showRoles(summary.axisRoles ?? [], summary.shape),
  columns: summary.columns?.join(", "),
  "coil axis": summary.coilAxis,
  "k-space axes": summary.kspaceAxes?.join(", "),
  "readout axis": summary.readoutAxis,
  "image shape": summary.imageShape && showShape(summary.imageShape),
  "voxel size": showWidths(summary.voxelSizeMm),
  "field of view": showWidths(summary.fieldOfViewMm),
  "encoded view": showWidths(summary.encodedFieldOfViewMm),
  orientation: orientationOf(summary),
  "trajectory unit": summary.storedTrajectoryUnit,
  "time step": summary.timeStepSeconds && `${rounded(summary.timeStepSeconds)} s`,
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
  const file = yield* load(input)
  const all = yield* entriesOf(file)
  const bytes = [file, ...(file.beside ?? [])].reduce((sum, each) => sum + each.bytes.length, 0)
  const context = { all, hasPrimary: all.some(({ primary }) => primary), bytes }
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
    summarize(entries.length > 1 ? `${input}: ${entry.name}` : input, context, entry),
  )
  printWarnings(
    terminal,
    summaries.flatMap(({ warnings = [] }) => warnings),
  )
  if (json) printJson(terminal, summaries)
  else print(terminal, summaries.flatMap(show))
})
