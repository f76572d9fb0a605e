/** A primal-dual interior-point method: Newton steps on the smoothed terms, with less smoothing whenever they settle. */
import type { Work } from "../../runtime/machine/work.ts"
import { moved, type Point, pointAt, residuals } from "./compensated.ts"
import { boundOf, gradientOf, type Newton, newtonAt, type System, valueOf } from "./newton.ts"

/** Where the path ended. */
export interface PathEnd {
  readonly point: Point
  readonly y: Float64Array
  readonly newton: Newton
  readonly μ: number
  readonly bound: number
}

export interface Guide {
  /** A value too small to tell from zero at x. */
  readonly floor: (x: Float64Array) => number
  /** Holds the equations tighter by a factor, unless they are met to rounding. Returns whether they are. */
  readonly tighten: (factor: number, x: Float64Array, u: Float64Array) => boolean
}

const MAX_STEPS = 300
const TARGET = 1e-13
const TO_BOUNDARY = 0.995

/** A step near the least of the smoothed objective along du. Slopes, unlike values, keep their digits near the end. */
const stepLength = (system: System, u: Float64Array, du: Float64Array, y: Float64Array): [number, number] => {
  const [trial, gradient] = [new Float64Array(u.length), new Float64Array(u.length)]
  const slopeAt = (step: number): number => {
    for (let i = 0; i < u.length; i++) trial[i] = u[i] + step * du[i]
    gradientOf(system, trial, gradient)
    let slope = 0
    for (let i = 0; i < u.length; i++) slope += (gradient[i] - y[i]) * du[i]
    return slope
  }
  const decrement = -slopeAt(0)
  let high = Math.min(1, ...system.terms.map((term) => TO_BOUNDARY * term.reach(u, du)))
  if (!(decrement > 0) || slopeAt(high) <= 0.1 * decrement) return [high, decrement]
  let low = high / 2
  for (let k = 0; k < 100 && !(slopeAt(low) <= 0); k++) [low, high] = [low / 2, low]
  for (let k = 0; k < 3; k++) {
    const middle = (low + high) / 2
    if (slopeAt(middle) <= 0) low = middle
    else high = middle
  }
  return [high, decrement]
}

/** `size` is at least about the objective's fall from the start. */
export function* followPath(system: System, start: Float64Array, size: number, guide: Guide): Work<PathEnd> {
  const { rows, terms } = system
  const corners = Math.max(
    1,
    terms.reduce((sum, term) => sum + Math.max(0, term.corners.length - 1), 0),
  )
  let [point, μ, bound, stageSteps] = [pointAt(start), size / corners, 0, 0]
  let u = residuals(rows, point)
  let y: Float64Array = new Float64Array(rows.length)
  for (const term of terms) term.smooth(μ, u)
  for (let count = 0; ; count++) {
    const gradient = gradientOf(system, u)
    const newton = yield* newtonAt(system, u, count ? y : gradient)
    const step = newton.solve(gradient, y)
    const du = residuals(rows, pointAt(step.dx), 0)
    const [length, decrement] = stepLength(system, u, du, step.y)
    if (!Number.isFinite(decrement) || count === MAX_STEPS) return { point, y, newton, μ, bound }
    point = moved(point, length, step.dx)
    u = residuals(rows, point)
    y = step.y
    stageSteps++
    if (!(decrement <= corners * μ && (length > 0.5 || decrement <= 0.1 * μ))) continue

    const value = valueOf(system, u)
    bound = Math.max(bound, boundOf(system, newton, u, y))
    const shrink = Math.min(stageSteps === 1 ? 0.02 : 0.1, Math.max(1e-3, value / (corners * μ)))
    const feasible = guide.tighten(1 / shrink, point.x, u)
    const negligible = TARGET * value + guide.floor(point.x)
    if (feasible && (value - bound <= negligible || corners * μ <= 1e-3 * negligible))
      return { point, y, newton, μ, bound }
    if (corners * μ > 1e-3 * negligible) μ *= shrink
    stageSteps = 0
    for (const term of terms) term.smooth(μ, u)
  }
}
