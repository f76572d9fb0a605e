/** Rules that pick a multiple of the penalty along a path, which they walk from above. */
import type { Work } from "../../runtime/machine/work.ts"
import { InputError } from "../../vector/errors.ts"
import type { Path, PathPoint } from "./path.ts"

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

export interface Verdict {
  readonly factor: number
  readonly warning?: string | undefined
}

export const MAX_POINTS = 24
/** A background that the penalty ignores puts the start far too high, on a plateau where τ changes nothing. */
export const MAX_PLATEAU = 32

/** The largest multiple whose residual is no more than the noise. */
export function* discrepancy({ path, start, ratio, noise, scores }: Walk): Work<Verdict> {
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
    if (k === MAX_POINTS / 2 && atFar < 0) return { factor: far, warning: "Every τ fits the data to within the noise." }
    if (k === MAX_POINTS)
      throw new InputError({
        message: `No τ fits the data to within the noise of ${noise}. The noise must be at least ${(noise! * Math.exp(atFar / 2)).toPrecision(3)}.`,
      })
    ;[near, atNear] = [far, atFar]
    atFar = yield* excess((far *= step))
  }
  const [steps, tolerance] = path.exact ? [100, 1e-8] : [12, 2e-3]
  for (let k = 0; k < steps && Math.abs(atFar) > tolerance; k++) {
    const middle = near * (far / near) ** Math.min(0.9, Math.max(0.1, atNear / (atNear - atFar)))
    const atMiddle = yield* excess(middle)
    if (atMiddle * atFar < 0) [near, atNear] = [far, atFar]
    ;[far, atFar] = [middle, atMiddle]
  }
  return { factor: far }
}

/** Points crowd where τ no longer matters, and bends over less than this distance in the logarithms are noise. */
const REACH = 0.15
const CLEAR_BEND = 0.1

/** The signed curvature of log penalty against log residual, at each point that has neighbors far enough away. */
const bends = (points: ReadonlyArray<PathPoint>): Array<readonly [PathPoint, number]> => {
  const curve = points
    .map((point) => ({ point, x: Math.log(point.residual), y: Math.log(point.size) }))
    // On the plateau the penalty's size is the solver's error.
    .filter(({ point, x, y }) => Number.isFinite(x + y) && point.residual < 0.999 * points[0].residual)
  type Place = (typeof curve)[number]
  const distance = (a: Place, b: Place): number => Math.hypot(a.x - b.x, a.y - b.y)
  return curve.flatMap((here, k) => {
    const before = curve.slice(0, k).findLast((place) => distance(place, here) > REACH)
    const after = curve.slice(k + 1).find((place) => distance(place, here) > REACH)
    if (!before || !after) return []
    const turn = (here.y - before.y) * (after.x - here.x) - (here.x - before.x) * (after.y - here.y)
    return [[here.point, (2 * turn) / (distance(before, here) * distance(here, after) * distance(before, after))]]
  })
}

/** The sharpest corner of the L-curve; where each point costs a solve, the first clear one from above. */
export function* lCurve({ path, start, ratio, scores }: Walk): Work<Verdict> {
  let [corner, sharpest] = [start, 0]
  for (let k = -2, plateau = 0; k < MAX_POINTS - 4 + Math.min(plateau, MAX_PLATEAU); k++) {
    const { residual } = yield* path.at(start / ratio ** k)
    if (k > -2 && residual > 0.99 * path.points[0].residual) plateau++
    const found = bends(path.points)
    for (const [point, bend] of found) {
      scores.set(point, bend)
      if (bend > sharpest) [corner, sharpest] = [point.factor, bend]
    }
    if (!path.exact && sharpest > CLEAR_BEND && found.at(-1)![1] < 0.7 * sharpest) break
  }
  if (sharpest > 0 || path.points.every((point) => point.size === 0))
    return { factor: corner, warning: sharpest > CLEAR_BEND ? undefined : "The L-curve has no clear corner." }
  throw new InputError({
    message:
      'The L-curve of this problem has no corner, as is usual where the data can be fitted exactly. Use the rule "gcv" or "sure".',
  })
}
