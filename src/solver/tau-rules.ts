/** Rules that pick a multiple of the penalty along a path, which they walk from above. */
import type { Work } from "../runtime/work.ts"
import { InputError } from "../vector/errors.ts"
import type { Path, PathPoint } from "./tau-path.ts"

export interface Walk {
  readonly path: Path
  readonly start: number
  /** The ratio between neighboring multiples. */
  readonly ratio: number
  /** The root mean square of the whitened noise in one entry of b. */
  readonly noise: number | undefined
  /** Where a rule records the number that it went by. */
  readonly scores: Map<PathPoint, number>
}

const MAX_POINTS = 24

/** The largest multiple whose residual is no more than the noise. */
export function* discrepancy({ path, start, ratio, noise, scores }: Walk): Work<number> {
  const excess = function* (factor: number): Work<number> {
    const point = yield* path.at(factor)
    scores.set(point, point.residual / (path.count * noise! ** 2))
    return Math.log(scores.get(point)! || Number.MIN_VALUE)
  }
  let [near, atNear] = [start, yield* excess(start)]
  const step = atNear > 0 ? ratio ** -2 : ratio ** 2
  let [far, atFar] = [near, atNear]
  for (let k = 0; atFar * atNear > 0; k++) {
    // Data that is all noise is explained by any large τ.
    if (k === MAX_POINTS / 2 && atFar < 0) return far
    if (k === MAX_POINTS)
      throw new InputError({
        message: `No τ fits the data to within the noise of ${noise}. The noise must be at least ${(noise! * Math.exp(atFar / 2)).toPrecision(3)}.`,
      })
    ;[near, atNear] = [far, atFar]
    atFar = yield* excess((far *= step))
  }
  for (let k = 0; k < 12 && Math.abs(atFar) > 2e-3; k++) {
    const middle = near * (far / near) ** Math.min(0.9, Math.max(0.1, atNear / (atNear - atFar)))
    const atMiddle = yield* excess(middle)
    if (atMiddle * atFar < 0) [near, atNear] = [far, atFar]
    ;[far, atFar] = [middle, atMiddle]
  }
  return far
}

/** The corner of the curve of log ‖residual‖ against log penalty: where it bends most toward the origin. */
export function* lCurve({ path, start, ratio, scores }: Walk): Work<number> {
  for (let k = -2; k < MAX_POINTS - 6; k++) yield* path.at(start / ratio ** k)
  const curve = path.points
    .map((point) => ({ point, x: Math.log(point.residual), y: Math.log(point.size) }))
    .filter(({ x, y }) => Number.isFinite(x + y))
  if (curve.length < 3) return start
  type Place = (typeof curve)[number]
  const distance = (a: Place, b: Place): number => Math.hypot(a.x - b.x, a.y - b.y)
  // Points crowd where τ no longer matters, and bends among them are noise.
  const reach = distance(curve[0], curve.at(-1)!) / 40
  curve.forEach((here, k) => {
    const before = curve.slice(0, k).findLast((place) => distance(place, here) > reach)
    const after = curve.slice(k + 1).find((place) => distance(place, here) > reach)
    if (!before || !after) return
    const turn = (here.y - before.y) * (after.x - here.x) - (here.x - before.x) * (after.y - here.y)
    scores.set(here.point, (2 * turn) / (distance(before, here) * distance(here, after) * distance(before, after)))
  })
  const [corner, bend] = [...scores].reduce(
    (best, next) => (next[1] > best[1] ? next : best),
    [curve[0].point, -Infinity],
  )
  if (bend > 0) return corner.factor
  throw new InputError({
    message:
      'The L-curve of this problem has no corner, as is usual where the data can be fitted exactly. Use the rule "gcv" or "sure".',
  })
}

/** The first clear minimum, from above, of an estimate of the prediction error: SURE if the noise is known, else GCV. */
export function* predictive({ path, start, ratio, noise, scores }: Walk): Work<number> {
  const known = new Map<number, number>()
  const score = function* (k: number): Work<number> {
    if (known.has(k)) return known.get(k)!
    const point = yield* path.at(start / ratio ** k)
    const meanSquare = point.residual / path.count
    const share = meanSquare > 0 ? (yield* path.freedom(point, 0.3 * (noise ?? Math.sqrt(meanSquare)))) / path.count : 0
    const estimate =
      noise === undefined ? meanSquare / Math.max(0, 1 - share) ** 2 : meanSquare + noise ** 2 * (2 * share - 1)
    scores.set(point, estimate)
    known.set(k, estimate)
    return estimate
  }
  const direction = (yield* score(0)) < (yield* score(1)) ? -1 : 1
  let best = Math.max(0, direction)
  while (
    Math.abs(best) < MAX_POINTS &&
    (yield* score(best + direction)) < known.get(best)! - 1e-3 * Math.abs(known.get(best)!)
  )
    best += direction
  const [above, here, below] = [yield* score(best - 1), known.get(best)!, yield* score(best + 1)]
  const offset = (above - below) / (2 * (above - 2 * here + below))
  return start / ratio ** (best + (Math.abs(offset) <= 1 ? offset : 0))
}
