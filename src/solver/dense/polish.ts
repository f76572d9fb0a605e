/** From the end of the path onto the face that it was heading for, where zeros are exact. */
import type { Work } from "../../runtime/machine/work.ts"
import { moved, type Point, residuals } from "./compensated.ts"
import { gradientOf, type System } from "./newton.ts"
import { dotOver } from "./norms.ts"
import type { PathEnd } from "./path.ts"

const STEPS = 4

/** The method of multipliers, on the last factorization. Corners that the first step does not approach are let go. */
export function* polish(system: System, { newton, μ, y: multipliers }: PathEnd, start: Point): Work<Float64Array> {
  const { rows, terms } = system
  let [point, y, u] = [start, multipliers, residuals(rows, start)]
  const squared = (v: Float64Array, [from, to]: ReadonlyArray<number>): number => dotOver(v, v, from, to)
  const strain = newton.metric.multiply(u.slice())
  let held = terms
    .flatMap(({ corners }) => corners.slice(1).map((to, g) => [corners[g], to]))
    .filter((corner) => squared(strain, corner) <= 1e3 * μ)
  for (const term of terms) term.smooth(0, u)
  for (let k = 0; k < STEPS; k++) {
    const [gradient, pull, before] = [
      gradientOf(system, u),
      newton.metric.multiply(newton.metric.multiply(u.slice())),
      u,
    ]
    for (const [from, to] of held) for (let i = from; i < to; i++) gradient[i] = y[i] + pull[i]
    const step = newton.solve(gradient, y)
    point = moved(point, 1, step.dx)
    ;[y, u] = [step.y, residuals(rows, point)]
    if (k === 0) held = held.filter((corner) => squared(u, corner) <= 0.5 * squared(before, corner))
    yield
  }
  const x = point.x.map((value, j) => (Math.abs(value) < 1e-8 * Math.abs(start.x[j]) ? 0 : value))
  for (const [from, to] of held)
    for (const { indices, values, offset } of rows.slice(from, to))
      if (indices.length === 1) x[indices[0]] = offset / values[0] + 0
  return x
}
