/** Which data the coil maps are estimated from, and which images share them. */
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { add, multiply, norm, reciprocal } from "../../vector/arithmetic.ts"
import { alongAxis, range } from "../../vector/axes.ts"
import { allAxes, countTo, sizeOf } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import { largestRegion, wide } from "../coils/calibration-region.ts"
import { commonReference, CROP, type MapSets, mapSetsOf } from "../coils/maps.ts"
import { coilLevelsOf } from "../noise/checked-noise.ts"
import type { Noise } from "../noise/noise-model.ts"
import type { Ledger } from "../scan/correction.ts"
import { anyCoil } from "../scan/measured.ts"

export interface CalibrationData {
  /** [coils, …image], on the grid. */
  readonly kspace: Vec
  /** These count the axes of the image. */
  readonly axes: ReadonlyArray<number>
  readonly series: ReadonlyArray<number>
  /** Whether it is the Cartesian scan itself, or a scan on its grid. */
  readonly onGrid: boolean
}

const membersAlong = (v: Vec, axis: number): Array<Vec> =>
  countTo(v.shape[axis + 1]).map((k) => range(v, axis + 1, k, k + 1))

const canCalibrate = (kspace: Vec, axes: ReadonlyArray<number>): boolean => {
  const images = allAxes(kspace.shape.slice(1)).filter((axis) => !axes.includes(axis))
  const first = images.reduce((v, axis) => range(v, axis + 1, 0, 1), kspace)
  return norm(first) === 0 || wide(largestRegion(first))
}

/** Each sample's mean over the members that have it. */
const meanOf = (members: ReadonlyArray<Vec>): Vec => {
  const counts = members.map(anyCoil).reduce(add)
  return multiply(
    members.reduce(add),
    new Vec(
      counts.shape,
      counts.re.map((count) => count && 1 / count),
    ),
  )
}

/** Unless the axis is `named` as a series, its members may be slices, which stay apart if the first can do alone. */
const meanIfInterleaved = (data: Vec, axis: number, axes: ReadonlyArray<number>, named: boolean): Vec | undefined => {
  const first = range(data, axis + 1, 0, 1)
  const sampled = anyCoil(first).re
  if (!sampled.includes(0) || (!named && canCalibrate(first, axes))) return undefined
  const frames = meanOf(membersAlong(data, axis))
  const [one, all] = [sampled, anyCoil(frames).re].map((marks) => marks.reduce((a, b) => a + b))
  return all > 1.5 * one ? frames : undefined
}

/** Echoes differ in phase, so their mean may cancel, and the strongest stands for all. Interleaved frames need their mean. */
const pooled = ({ kspace, axes, series }: CalibrationData, ledger: Ledger): { data: Vec; shared: boolean } => {
  const others = allAxes(kspace.shape.slice(1)).filter((axis) => !axes.includes(axis) && kspace.shape[axis + 1] > 1)
  let data = kspace
  for (const axis of ledger.allows("shared-maps") ? others : []) {
    const named = series.includes(axis)
    const frames = meanIfInterleaved(data, axis, axes, named)
    if (frames) {
      ledger.note("shared-maps", `The coil maps come from the mean of ${data.shape[axis + 1]} interleaved frames.`)
      data = frames
    } else if (named)
      data = membersAlong(data, axis).reduce((best, member) => (norm(member) > norm(best) ? member : best))
  }
  return { data, shared: sizeOf(data.shape) < sizeOf(kspace.shape) }
}

const unitNorm = (maps: Vec): Vec =>
  multiply(
    maps,
    new Vec(
      maps.shape.slice(1),
      powerOverCoils(maps).map((power) => power && power ** -0.5),
    ),
  )

export function* calibrated(given: CalibrationData, noise: Noise, ledger: Ledger, folding: boolean): Work<MapSets> {
  const [{ data, shared }, levels] = [pooled(given, ledger), coilLevelsOf(noise)]
  // A loud coil would fill the subspace with its noise.
  const gains = levels && alongAxis(levels, 0, data.shape.length)
  const [even, { course }] = [gains ? multiply(data, reciprocal(gains)) : data, ledger]
  course.onStage?.("maps")
  if (course.parted) course.reference ??= yield* commonReference(even)
  const { maps, second } = yield* mapSetsOf(
    even,
    {
      axes: given.axes,
      noise: given.onGrid ? noise.deviation : 0,
      // What one image of a series lacks, another may show. And off-resonance moves signal out of a spiral's center.
      crop: shared || !given.onGrid ? 0 : CROP,
      complete: given.onGrid,
      sharp: !shared,
      folding: folding && ledger.allows("folding"),
    },
    course.reference,
  )
  if (second)
    ledger.note("folding", "The object folds over, so a second set of coil maps was used. The image has both parts.")
  const restored = (v: Vec): Vec => (gains ? unitNorm(multiply(v, gains)) : v)
  return { maps: restored(maps), second: second && restored(second) }
}
