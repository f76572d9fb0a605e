/** From a scanner's file to the arguments of `Mri.reconstruct`. */
import * as Effect from "effect/Effect"
import type { ReconstructOptions } from "../mri/recon/reconstruct.ts"
import { isSeries } from "../mri/scan/roles.ts"
import { underflows } from "../solver/problem/range.ts"
import { scale } from "../vector/arithmetic.ts"
import { sameShape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import type { FormatError } from "./error.ts"
import type { Description, Entry, Facts, File } from "./format.ts"
import { lift } from "./lift.ts"
import { choose, describe, entriesOf, type ReadOptions, type Variable } from "./read.ts"

export type Companions = Partial<Record<NonNullable<Facts["companions"]>[number], Vec>>

/** K-space, and the other arrays of its file that belong to it. */
export interface ScanFile {
  readonly kspace: Variable
  readonly companions?: Companions
}

/** A `preview` stands in for values that are too large to load. */
export const loadScan = Effect.fnUntraced(function* (
  name: string,
  entries: ReadonlyArray<Entry>,
  entry: Entry,
  preview?: Vec,
): Effect.fn.Return<ScanFile, FormatError> {
  const companions: Companions = {}
  for (const companion of entry.companions ?? [])
    companions[companion] = yield* lift(name, (yield* lift(name, () => choose(entries, companion))).load)
  return { kspace: { ...describe(entry), values: preview ?? (yield* lift(name, entry.load)) }, companions }
})

/** One array with its companions, in one pass over the file. */
export const readScan = Effect.fnUntraced(function* (
  file: File,
  options: ReadOptions = {},
): Effect.fn.Return<ScanFile, FormatError> {
  const entries = yield* entriesOf(file, options)
  return yield* loadScan(file.name, entries, yield* lift(file.name, () => choose(entries, options.variable)))
})

const defined = (options: ReconstructOptions): ReconstructOptions =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))

/** What the file says of the axes holds only as far as it agrees with what was given. */
const layoutOf = (file: Description, given: ReconstructOptions): ReconstructOptions => {
  const counted = (axis: number): number => (axis < 0 ? axis + file.shape.length : axis)
  const asked = given.axes?.map(counted).toSorted((a, b) => a - b)
  const coilAxis = given.coilAxis ?? (asked?.includes(file.coilAxis ?? NaN) ? undefined : file.coilAxis)
  const axes = asked ?? file.kspaceAxes?.filter((axis) => axis !== counted(coilAxis ?? NaN))
  const agrees = axes && file.kspaceAxes && sameShape(axes, file.kspaceAxes)
  return {
    coilAxis,
    axes,
    readoutAxis: !axes || axes.includes(file.readoutAxis ?? NaN) ? file.readoutAxis : undefined,
    imageShape: agrees ? file.imageShape : undefined,
  }
}

/** The options of `Mri.reconstruct` for a scan: those that are given, and for the rest whatever its file knows. */
export const scanOptions = (
  { kspace, companions = {} }: ScanFile,
  given: ReconstructOptions = {},
): ReconstructOptions => {
  const { noise, averages, trajectory, calibration } = companions
  const layout = layoutOf(kspace, given)
  const series = kspace.roles?.flatMap((role, axis) => (isSeries(role) ? [axis] : []))
  const widens = trajectory && layout.imageShape && !given.trajectory
  return defined({
    ...layout,
    // The reader has judged the unit already.
    trajectoryUnit: trajectory && !given.trajectory ? "cycles" : undefined,
    seriesAxes: series?.length ? series : undefined,
    oversampling: widens ? kspace.oversampling : undefined,
    // The noise scan is that of one measurement, and each sample is the mean of several.
    noiseScan: noise && scale(noise, (kspace.averageCount ?? 1) ** -0.5),
    averages,
    trajectory,
    calibration: (given.maps ?? given.trajectory ?? trajectory) ? undefined : calibration,
    precision: kspace.precision === "float32" && !underflows(kspace.values, "float32") ? "float32" : undefined,
    ...defined(given),
  })
}
