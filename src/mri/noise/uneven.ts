/** Coils and slices whose noise is far from that of the others. */
import type { Work } from "../../runtime/machine/work.ts"
import { range } from "../../vector/axes.ts"
import { allAxes, countTo, type Shape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { mean, median } from "../../vector/statistics.ts"
import { Vec } from "../../vector/vec.ts"
import { powersOf } from "../scan/cells.ts"
import type { Scan } from "../scan/scan.ts"
import { levelOf, patchPowers, quietLevel } from "./level.ts"
import { darkDetail, type Samples } from "./noise-samples.ts"

/** Variances differ beyond the first ratio. Beyond the second, not even signal that passes for noise explains it. */
export const UNEVEN = { clear: 2.5, sure: 30 }
/** A variance below this share of the data's mean power is rounding, or what the signal leaks. */
const NEGLIGIBLE = 4e-6

const memberOf = (v: Vec, counts: Shape, flat: number): Vec =>
  allAxes(counts).reduce((part, axis) => {
    const index = Math.floor(flat / stridesOf(counts)[axis]) % counts[axis]
    return counts[axis] > 1 ? range(part, axis, index, index + 1) : part
  }, v)

const spread = (levels: ReadonlyArray<number>): number => {
  const live = levels.filter(Boolean)
  return live.reduce((a, b) => Math.max(a, b), 0) / live.reduce((a, b) => Math.min(a, b), Infinity)
}

/** Deviations relative to the median one. A member without data has 1. */
export const relativeDeviations = (variances: ReadonlyArray<number>, counts: Shape): Vec => {
  const usual = median(variances.filter(Boolean))
  return new Vec(
    counts,
    Float64Array.from(variances, (variance) => Math.sqrt(variance / usual) || 1),
  )
}

/** `counts` has the length of the data along the axes whose members are compared, and 1 along the others. */
export function* unevenLevels(scan: Scan, fine: Samples, counts: Shape): Work<Vec | undefined> {
  const members = countTo(sizeOf(counts))
  if (members.length === 1) return undefined
  const rough = members.map((flat) => levelOf(memberOf(fine.values, counts, flat)))
  if (!(spread(rough) > UNEVEN.clear)) return undefined
  // Where there is more signal, more of it passes for noise. The dark parts of each member do not have that fault.
  const dark = yield* darkDetail(scan)
  const quiet = (samples: Samples, flat: number): number =>
    quietLevel(patchPowers(scan, { ...samples, values: memberOf(samples.values, counts, flat) }))
  const inDark = members.map((flat) => quiet(dark, flat))
  const levels = members.map((flat) => {
    const least = Math.min(inDark[flat], quiet(fine, flat))
    return least < rough[flat] / 2 ? least : rough[flat]
  })
  const audible = (flat: number): boolean =>
    levels[flat] > NEGLIGIBLE * mean(powersOf(memberOf(scan.data, counts, flat)))
  if (!members.some(audible)) return undefined
  const white = members.every((flat) => inDark[flat] <= 2 * levels[flat])
  return spread(levels) > (white ? UNEVEN.clear : UNEVEN.sure) ? relativeDeviations(levels, counts) : undefined
}
