/** `schur info` */
import * as Effect from "effect/Effect"
import { columnOf } from "../io/affine.ts"
import { lift } from "../io/lift.ts"
import { choose, entriesOf } from "../io/read.ts"
import { sourceOf } from "../io/source.ts"
import { showShape } from "../vector/shape.ts"
import { load } from "./disk.ts"
import { withAdvice } from "./input.ts"
import { rounded, table } from "./outcome.ts"
import { showRoles } from "./roles.ts"
import { summarize, type Summary } from "./survey.ts"
import { print, printJson, type Terminal } from "./terminal.ts"
import { printWarnings } from "./warnings.ts"

export interface InfoFlags {
  readonly variable?: string
  readonly maxBytes?: number
  readonly json?: boolean
}

const showWidths = (widths: ReadonlyArray<number> | undefined): string | undefined =>
  widths && `${widths.map(rounded).join(" × ")} mm`

/** The side of the patient toward which each axis runs most. */
const orientationOf = ({ placement, affine, imageShape, header }: Summary): string | undefined => {
  const directions = placement?.directions ?? (affine && [0, 1, 2].map((k) => columnOf(affine, k)))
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

export const info = Effect.fnUntraced(function* (
  input: string,
  { variable, maxBytes, json }: InfoFlags,
  terminal: Terminal,
) {
  const file = yield* load(input)
  const all = yield* Effect.mapError(entriesOf(file, { maxBytes }), withAdvice)
  const bytes = [file, ...(file.beside ?? [])].reduce((sum, each) => sum + sourceOf(each).size, 0)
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
