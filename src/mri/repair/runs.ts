/** Cuts the lines of a scan into runs with one coupling each, and fits each run's filters. */
import type { Work } from "../../runtime/machine/work.ts"
import { countTo } from "../../vector/shape.ts"
import { median } from "../../vector/statistics.ts"
import {
  type Channels,
  combined,
  eliminate,
  type Recording,
  subtractPrediction,
  type Sums,
  sumsOver,
} from "./coupling.ts"

/** A coefficient that fits only noise gains 1, in units of the noise's variance. A change of coupling must gain more than that. */
const COST = { coefficient: 2, ofChange: 3, chance: 12 }
/** The most places at which a run may begin, before those near a change are added. */
const CUTS = 128
/** Samples for each coefficient: the fewest for a fit, and as many as are of use. */
const SAMPLES = { least: 4, most: 400 }
const LONGER_TAPS = [5, 15, 31]
const MOST_REGRESSORS = 160

export interface Runs {
  /** The first line of each run, and the end of the last. */
  readonly cuts: ReadonlyArray<number>
  /** The share of the weighted squares that is left, with the price of the changes. */
  readonly score: number
}

const linesBetween = (first: number, last: number, step = 1): Array<number> =>
  countTo(Math.ceil((last - first) / step)).map((k) => first + k * step)

/** The best cuts by dynamic programming. They are sought to the line near those of an `earlier` search. */
export function* runsOf(
  recording: Recording,
  weights: Float64Array,
  taps: number,
  earlier: ReadonlyArray<number> = [],
): Work<Runs> {
  const { lines, coils, detectors } = recording
  const [step, regressors] = [Math.ceil(lines / CUTS), taps * detectors.count]
  const near = earlier
    .slice(1, -1)
    .slice(0, 8)
    .flatMap((cut) => linesBetween(cut - step, cut + step, Math.ceil(step / 16)))
  const places = [...new Set([...linesBetween(0, lines, step), ...near, lines])]
    .filter((line) => line >= 0 && line <= lines)
    .sort((a, b) => a - b)
  const totals: Array<Sums> = [sumsOver(recording, weights, taps, [])]
  for (let k = 1; k < places.length; k++) {
    totals.push(combined(totals[k - 1], sumsOver(recording, weights, taps, linesBetween(places[k - 1], places[k]))))
    yield
  }
  const fitOf = (from: number, to: number): { left: number; all: number; free: number } => {
    const sums = combined(totals[to], totals[from], -1)
    const { residuals } = eliminate(sums, coils.count)
    return { left: Math.max(0, residuals[regressors]), all: residuals[0], free: sums.count - regressors }
  }
  const enough = (from: number, to: number): boolean =>
    totals[to].count - totals[from].count >= SAMPLES.least * regressors
  const shortest = places.flatMap((_, from) => {
    const to = places.findIndex((_, k) => k > from && enough(from, k))
    return to < 0 ? [] : [fitOf(from, to)]
  })
  if (shortest.length === 0) return { cuts: [0, lines], score: 1 }
  const variance = median(shortest.map(({ left, free }) => left / free / coils.count))
  const whole = fitOf(0, places.length - 1)
  const price = Math.max(variance * (COST.ofChange * regressors * coils.count + COST.chance), 1e-9 * whole.all)
  const best = [{ cost: 0, from: 0 }]
  for (let to = 1; to < places.length; to++) {
    best.push({ cost: Infinity, from: 0 })
    for (let from = 0; from < to && enough(from, to); from++) {
      const cost = best[from].cost + price + fitOf(from, to).left
      if (cost < best[to].cost) best[to] = { cost, from }
    }
    yield
  }
  const cuts = [lines]
  for (let at = places.length - 1; at > 0; at = best[at].from) cuts.unshift(places[best[at].from])
  return { cuts, score: best.at(-1)!.cost / whole.all || 1 }
}

export interface Cleaned {
  readonly coils: Channels
  /** The longest filter of any run; 0 if none was worth it. */
  readonly taps: number
}

/** Each run gets the filter length that would predict new samples best, which may be none. */
export function* cleaned(recording: Recording, weights: Float64Array, { cuts }: Runs, mostTaps: number): Work<Cleaned> {
  const { samples, coils, detectors } = recording
  const out = { count: coils.count, re: coils.re.slice(), im: coils.im.slice() }
  let longest = 0
  for (const [k, first] of cuts.slice(0, -1).entries()) {
    const last = cuts[k + 1]
    const room = Math.min(
      mostTaps,
      samples / 8,
      MOST_REGRESSORS / detectors.count,
      ((last - first) * samples) / (2 * SAMPLES.least * detectors.count),
    )
    const limit = Math.max(1, 2 * Math.ceil(Math.floor(room) / 2) - 1)
    for (const tried of LONGER_TAPS.map((taps) => Math.min(taps, limit))) {
      const step = Math.max(1, Math.floor(((last - first) * samples) / (SAMPLES.most * MOST_REGRESSORS)))
      const sums = sumsOver(recording, weights, tried, linesBetween(first, last, step))
      const fit = eliminate(sums, coils.count)
      const { residuals } = fit
      const variance = Math.max(0, residuals.at(-1)!) / (sums.count - tried * detectors.count) / coils.count
      const costOf = (taps: number): number =>
        residuals[taps * detectors.count] +
        (taps && variance * (COST.coefficient * taps * detectors.count * coils.count + COST.chance))
      const lengths = sums.count >= SAMPLES.least * tried * detectors.count ? linesBetween(1, tried + 1, 2) : []
      const taps = lengths.reduce((best, each) => (costOf(each) < costOf(best) ? each : best), 0)
      yield
      // A filter that uses none of the first lags may still lie further out.
      if (tried < limit && (taps >= tried - 2 || (taps === 0 && tried === LONGER_TAPS[0]))) continue
      subtractPrediction(recording, fit, taps, [first, last], weights, out)
      longest = Math.max(longest, taps)
      break
    }
  }
  return { coils: out, taps: longest }
}
