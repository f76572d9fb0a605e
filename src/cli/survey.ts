/** What `schur info` measures of an array. */
import * as Effect from "effect/Effect"
import type { Description, Entry, Window } from "../io/format.ts"
import { lift } from "../io/lift.ts"
import { describe } from "../io/read.ts"
import { loadScan, type ScanFile } from "../io/scan.ts"
import { countOf } from "../io/sizes.ts"
import { middleOf, tilesOf, wholeOf } from "../io/window.ts"
import type { Shape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { withAdvice } from "./input.ts"
import { isLarge, loadWindow, previewShape } from "./opened.ts"
import type { AxisRole } from "./roles.ts"

export interface Summary extends Description {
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

/** A large array is looked at in pieces of this many entries. */
const PIECE = 2 ** 19

const countsIn = ({ re, im }: Vec): readonly [measured: number, notFinite: number] => {
  let measured = 0
  let notFinite = 0
  for (let i = 0; i < re.length; i++) {
    const y = im ? im[i] : 0
    if (re[i] !== 0 || y !== 0) measured++
    if (!Number.isFinite(re[i]) || !Number.isFinite(y)) notFinite++
  }
  return [measured, notFinite]
}

const measure = (description: Description, counts: ReadonlyArray<ReturnType<typeof countsIn>>): Summary => {
  const [measured, notFinite] = [0, 1].map((k) => counts.reduce((sum, each) => sum + each[k], 0))
  return { ...description, samplingRatio: measured / (countOf(description.shape) || 1), notFinite }
}

/** Few slices and coils, and then every few samples: that folds the image, but keeps the noise and the reach of k-space. */
const thinned = (shape: Shape, kspaceAxes: ReadonlyArray<number>): Window => {
  let window = wholeOf(shape)
  const longest = (among: (axis: number) => boolean): number | undefined =>
    [...shape.keys()].filter(among).sort((a, b) => window[b].count - window[a].count)[0]
  while (countOf(window.map(({ count }) => count)) > PIECE) {
    const other = longest((axis) => !kspaceAxes.includes(axis) && window[axis].count > 2)
    const axis = other ?? longest(() => true)!
    const { start, count, step } = window[axis]
    const half = count >> 1
    window = window.with(
      axis,
      other === undefined
        ? { start: (shape[axis] >> 1) % (2 * step), count: half, step: 2 * step }
        : { start: start + (half >> 1), count: half, step },
    )
  }
  return window
}

/** Takes an array for k-space. Where that fails, it is something else, and has no noise level. */
const asKspace = Effect.fnUntraced(
  function* (scan: ScanFile, sample?: (window: Window) => Effect.Effect<Vec, Error>) {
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
    const values = sample ? yield* sample(thinned(scan.kspace.shape, axes ?? [])) : scan.kspace.values
    const noise = yield* estimateNoise(joinParts(values, partsAxis), {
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

export const summarize = Effect.fnUntraced(function* (
  name: string,
  { all, hasPrimary, bytes }: Context,
  entry: Entry,
): Effect.fn.Return<Summary, Error> {
  const described = {
    ...describe(entry),
    ...(entry.roles && { axisRoles: entry.roles.map((role) => ({ role, source: "file" as const })) }),
  }
  if (entry.loadSparse) return measure(described, [countsIn((yield* lift(name, entry.loadSparse)).values)])
  const count = countOf(entry.shape)
  if (count > Math.max(WORTH_LOADING.entries, WORTH_LOADING.perByte * bytes)) return described
  const sample = isLarge(entry) ? (window: Window) => loadWindow(name, entry, window) : undefined
  const tiles = sample ? [...tilesOf(entry.shape, PIECE, entry.windows!.columnMajor)] : []
  const counts = yield* Effect.forEach(tiles, (tile) => Effect.map(sample!(tile), countsIn))
  const preview = sample && (yield* sample(middleOf(entry.shape, previewShape(entry))))
  const scan = yield* Effect.mapError(loadScan(name, all, entry, preview), withAdvice)
  const summary = measure(described, sample ? counts : [countsIn(scan.kspace.values)])
  // Where the file says which array is its k-space, the others are not.
  const isKspace =
    (entry.complex || (entry.shape.length > 2 && entry.shape.includes(2))) && (entry.primary || !hasPrimary)
  return isKspace && count >= LEAST_SAMPLES ? { ...summary, ...(yield* asKspace(scan, sample)) } : summary
})
