/** Sums of squares alone, with or without signs. */
import type { Work } from "../../runtime/machine/work.ts"
import { lawsonHanson } from "../../runtime/matrix/lawson-hanson.ts"
import { countTo } from "../../vector/shape.ts"
import { combination, moved, pointAt, residuals } from "./compensated.ts"
import type { Form } from "./form.ts"
import { boundOf, gradientOf, newtonAt, type System, valueOf } from "./newton.ts"
import { basisOf, scatter, unitsOf } from "./scaling.ts"
import { Squares } from "./term.ts"

/** A feasible point, and a lower bound on the least value. */
export interface Outcome {
  readonly x: Float64Array
  readonly bound: number
}

interface Fit extends Outcome {
  readonly y: Float64Array
}

const REFINEMENTS = 12

const squaresSystem = ({ squares }: Form, units: Float64Array, columns: ReadonlyArray<number>): System => {
  const weights = squares.map(({ weight }) => weight)
  return { rows: squares.map(({ row }) => row), terms: [new Squares(0, weights)], units, columns }
}

/** Factors once, for fits from any start that refine x and the residual together. */
function* fitter(system: System): Work<(start: Float64Array) => Work<Fit>> {
  const none: Float64Array = new Float64Array(system.rows.length)
  const newton = yield* newtonAt(system, none, none)
  return function* (start) {
    let [point, y, last] = [pointAt(start), none, Infinity]
    let u = residuals(system.rows, point)
    for (let k = 0; k < REFINEMENTS; k++) {
      const step = newton.solve(gradientOf(system, u), y)
      let [change, size] = [0, 0]
      for (const j of system.columns) {
        change = Math.max(change, Math.abs(step.dx[j]) / system.units[j])
        size = Math.max(size, Math.abs(point.x[j]) / system.units[j])
      }
      if (k > 2 && !(change < last)) break
      point = moved(point, 1, step.dx)
      ;[y, last, u] = [step.y, change, residuals(system.rows, point)]
      if (change <= 1e-13 * size) break
      yield
    }
    return { x: point.x, y, bound: boundOf(system, newton, u, y) }
  }
}

/** The shortest minimizer. */
export function* leastSquares(form: Form): Work<Outcome> {
  const rows = form.squares.map(({ row }) => row)
  const units = unitsOf(rows, form.columns)
  const { columns, shortest } = yield* basisOf(rows, units)
  const fit = yield* fitter(squaresSystem(form, units, columns))
  const basic = yield* fit(new Float64Array(form.columns))
  return shortest ? { x: (yield* fit(yield* shortest(basic.x))).x, bound: basic.bound } : basic
}

export function* nonNegativeSquares(form: Form): Work<Outcome> {
  const { squares, columns: n } = form
  const all = squaresSystem(form, new Float64Array(n).fill(1), countTo(n))
  const { rows } = all
  const rough = yield* lawsonHanson(rows.length, n, (table, width) => {
    const scales = squares.map(({ weight }) => Math.sqrt(weight))
    scatter(table, width, rows, scales, all.units, all.columns)
    rows.forEach(({ offset }, i) => (table[i * width + n] = scales[i] * offset))
  })
  const units = unitsOf(rows, n)
  let free = all.columns.filter((j) => rough[j] > 0)
  let fit = yield* (yield* fitter({ ...all, units, columns: free }))(rough)
  const valueAt = (x: Float64Array): number => valueOf(all, residuals(rows, pointAt(x)))
  const refined = fit.x.map((value) => Math.max(value, 0))
  const x = fit.x.every((value) => value >= 0) || valueAt(refined) <= valueAt(rough) ? refined : rough
  // A multiplier of the wrong sign, however small, may hide a long descent. Dropping its constraint keeps the bound true.
  while (fit.bound > 0) {
    const [slopes, taken] = [combination(rows, fit.y, n), new Set(free)]
    const wrong = all.columns.filter((j) => !taken.has(j) && slopes[j] < 0)
    if (wrong.length === 0) break
    free = [...free, ...wrong]
    const { columns } = yield* basisOf(rows, units, free)
    fit = yield* (yield* fitter({ ...all, units, columns }))(x)
  }
  return { x, bound: fit.bound }
}
