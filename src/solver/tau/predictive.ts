/** The rules that minimize an estimate of the prediction error: SURE if the noise is known, else GCV. */
import type { Work } from "../../runtime/machine/work.ts"
import { MAX_PLATEAU, MAX_POINTS, type Verdict, type Walk } from "./rules.ts"

interface Estimate {
  readonly score: number
  readonly freedom: number
}

/** A flat score is taken for the plateau of large τ while the fit has fewer degrees of freedom than this share of the data. */
const FEW_FREEDOMS = 0.25
/** Where probes are cheap, the walk goes on along a flat score up to this share. */
const MOST_FREEDOMS = 0.6
/** A component that the data happens to lack raises the score by 2 variances. A rise of this many ends the walk. */
const DECISIVE_RISE = 6
/** The relative error of a probed trace is at most √(2 / (probes · trace)). This product keeps it under a tenth. */
const PROBED_FREEDOMS = 256
/** Without convexity each probe is a solve from zero. */
const MAX_PROBES = { convex: 16, otherwise: 3 }
/** Probes times the size of the problem: large images get one. */
const PROBE_BUDGET = 2 ** 15 - 1

const clearly = (lower: Estimate, higher: Estimate): boolean =>
  lower.score < higher.score * (1 - 1e-3 * Math.sign(higher.score))

function* search({ path, start, ratio, noise, scores }: Walk, probes: number): Work<Verdict & { freedom: number }> {
  const { count, exact } = path
  const known = new Map<number, Estimate>()
  const at = function* (k: number): Work<Estimate> {
    if (known.has(k)) return known.get(k)!
    const point = yield* path.at(start / ratio ** k)
    const meanSquare = point.residual / count
    const freedom = meanSquare > 0 ? yield* path.freedom(point, 0.3 * (noise ?? Math.sqrt(meanSquare)), probes) : 0
    const share = freedom / count
    const score =
      noise === undefined ? meanSquare / Math.max(0, 1 - share) ** 2 : meanSquare + noise ** 2 * (2 * share - 1)
    scores.set(point, score)
    known.set(k, { score, freedom })
    return { score, freedom }
  }
  /** How much lower the second score is, in variances of one entry's noise. */
  const gain = (from: Estimate, to: Estimate): number =>
    noise === undefined
      ? Math.log(from.score / to.score) * Math.max(1, count - to.freedom)
      : ((from.score - to.score) * count) / noise ** 2
  // Fitting d more components of pure noise gains χ²(d) − 2d, which passes this bound less than once in 100 times.
  const beyondChance = (from: Estimate, to: Estimate): boolean =>
    gain(from, to) > 3 + 3 * Math.sqrt(Math.abs(to.freedom - from.freedom))

  let best = 0
  for (let k = 1, risen = false; k < MAX_POINTS + MAX_PLATEAU; k++) {
    const [least, next] = [yield* at(best), yield* at(k)]
    if (clearly(next, least) && (!risen || beyondChance(least, next))) [best, risen] = [k, false]
    else if (exact ? next.freedom > count - 0.01 : gain(next, least) > DECISIVE_RISE) break
    else if (!exact && next.freedom > (probes > 1 ? MOST_FREEDOMS : FEW_FREEDOMS) * count) break
    else risen ||= clearly(least, next)
  }
  if (best === 0) while (-best < MAX_POINTS && clearly(yield* at(best - 1), yield* at(best))) best--

  let step = 1
  if (exact) {
    for (; step > 1 / 8; step /= 2)
      for (const k of [best - step / 2, best + step / 2]) if ((yield* at(k)).score < (yield* at(best)).score) best = k
  }
  const [above, here, below] = [yield* at(best - step), yield* at(best), yield* at(best + step)]
  const bend = above.score - 2 * here.score + below.score
  const offset = (above.score - below.score) / (2 * bend)
  const rises = (side: number): boolean =>
    [...known].some(([k, other]) => (k - best) * side > 0 && clearly(here, other))
  // A floor that the walk has left early is a minimum. One at which the fit follows most of the data is not.
  const end = !rises(-1) ? "larger" : rises(1) || here.freedom < MOST_FREEDOMS * count ? undefined : "smaller"
  return {
    factor: start / ratio ** (best + (bend > 0 && Math.abs(offset) <= 1 ? step * offset : 0)),
    freedom: here.freedom,
    warning: end && `The score has no clear minimum: the ${end} values of τ that were tried do as well.`,
  }
}

/** The first minimum from above, unless a later one is lower than noise can explain. */
export function* predictive(walk: Walk): Work<Verdict> {
  const { exact, count, unknowns } = walk.path
  const pilot = yield* search(walk, 1)
  const probes = Math.min(
    walk.path.convex ? MAX_PROBES.convex : MAX_PROBES.otherwise,
    Math.ceil(PROBED_FREEDOMS / Math.max(1, pilot.freedom)),
    Math.floor(PROBE_BUDGET / Math.max(count, unknowns)),
  )
  if (exact || !(probes > 1)) return pilot
  // The pilot has found the region, so the plateau above it is not walked again.
  const skipped = Math.max(0, Math.round(Math.log(walk.start / pilot.factor) / Math.log(walk.ratio)) - 2)
  return yield* search({ ...walk, start: walk.start / walk.ratio ** skipped }, probes)
}
