/** Sets any form up for the interior-point method, and picks the best of what that finds. */
import type { Work } from "../../runtime/machine/work.ts"
import { countTo } from "../../vector/shape.ts"
import { moved, pointAt, residuals, type Row, rowOf } from "./compensated.ts"
import { clamped, type Form } from "./form.ts"
import type { Outcome } from "./least-squares.ts"
import { infeasibilityAt, sensitivityAt, sizesAt, valueAt } from "./measure.ts"
import { Norms } from "./norms.ts"
import { followPath, type Guide } from "./path.ts"
import { polish } from "./polish.ts"
import { basisOf, normIn, unitsOf } from "./scaling.ts"
import { Equations, Signs, Squares, type Term } from "./term.ts"

/** The equations come first, with the given weights. */
const stack = (
  { equations, squares, norms }: Form,
  stiffness: Array<number>,
): { rows: Array<Row>; terms: Array<Term> } => {
  const rows = [...equations, ...squares.map(({ row }) => row)]
  const weights = squares.map(({ weight }) => weight)
  const terms: Array<Term> = [new Equations(0, stiffness), new Squares(equations.length, weights)]
  for (const { profile, groups } of norms) {
    const corners = [rows.length]
    for (const group of groups) {
      for (const row of group.rows) rows.push(row)
      corners.push(rows.length)
    }
    const factors = groups.map(({ weight }) => weight)
    terms.push(new Norms(corners, factors, profile))
  }
  return { rows, terms }
}

/** A point within the bounds at which every row can reach its offset: the barrier shrinks x faster than it lets it grow. */
const inside = (
  form: Form,
  rows: ReadonlyArray<Row>,
  units: Float64Array,
  near: Float64Array,
  used: Set<number>,
): Float64Array => {
  const reach = rows.reduce(
    (most, row) => Math.max(most, row.indices.length && Math.abs(row.offset) / normIn(row, units)),
    0,
  )
  return near.map((value, j) => {
    if (!form.box) return used.has(j) ? value + (reach || 1) * units[j] : 0
    const [lower, upper] = [form.box.lower[j], form.box.upper[j]]
    const margin = Math.min(Math.max(reach * units[j], Math.abs(value)) || units[j], (upper - lower) / 2)
    return used.has(j) ? Math.min(Math.max(value, lower + margin), upper - margin) : value
  })
}

/** The rows that must be 0 or more. */
const walls = ({ nonNegative, box }: Form, j: number): Array<Row> => {
  const [lower, upper] = box ? [box.lower[j], box.upper[j]] : [nonNegative ? 0 : -Infinity, Infinity]
  return [rowOf([j], [1], lower), rowOf([j], [-1], -upper)].filter(({ offset }) => offset > -Infinity)
}

/** `feasible` meets the constraints, and is not a zero of the objective. */
export function* interiorPoint(form: Form, feasible: Float64Array): Work<Outcome> {
  const { equations } = form
  const bounded = form.nonNegative || form.box !== undefined
  const stiffness = equations.map(() => 0)
  const { rows, terms } = stack(form, stiffness)
  const units = unitsOf(rows, form.columns)
  const used = new Set<number>()
  for (const { indices } of rows) for (const j of indices) used.add(j)
  const start = bounded ? inside(form, rows, units, feasible, used) : feasible
  const among = countTo(form.columns).filter((j) => !bounded || used.has(j))
  const signs = among.flatMap((j) => walls(form, j))
  const far = [...residuals(signs, pointAt(start))].map((room) => 10 * room)
  if (bounded) terms.push(new Signs(rows.length, far))
  for (const row of signs) rows.push(row)
  const { columns, shortest } = yield* basisOf(rows, units, among)
  const size = Math.max(valueAt(form, start), valueAt(form, feasible))
  const equationUnits = unitsOf(equations, form.columns)
  const startSizes = sizesAt(equations, equationUnits, start)
  startSizes.forEach(
    (each, i) => (stiffness[i] = ((bounded ? 1e2 : 1e10) * size) / (each || normIn(equations[i], units)) ** 2),
  )
  const met = Math.max(Number.EPSILON, 4 * infeasibilityAt(form, feasible))
  const guide: Guide = {
    floor: (x) => Number.EPSILON ** 2 * Math.max(sensitivityAt(form, x), size) * 1e-2,
    tighten: (factor, x, u) => {
      const sizes = sizesAt(equations, equationUnits, x)
      if (sizes.every((each, i) => Math.abs(u[i]) <= met * (each + Number.EPSILON * startSizes[i]))) return true
      stiffness.forEach((_, i) => (stiffness[i] *= 2 * factor))
      return false
    },
  }
  const system = { rows, terms, units, columns }
  const end = yield* followPath(system, start, size, guide)

  const candidates = [yield* polish(system, end, end.point), end.point.x, feasible]
  if (shortest) {
    const change = (yield* shortest(end.point.x)).map((value, j) => value - end.point.x[j])
    candidates.unshift(yield* polish(system, end, moved(pointAt(end.point.x), 1, change)))
  }
  const allowed = candidates
    .map((x) => clamped(form, x))
    .filter((x) => x.every(Number.isFinite) && infeasibilityAt(form, x) <= 16 * met)
  const values = allowed.map((x) => valueAt(form, x))
  const best = Math.min(...values)
  const x = allowed.find((each, k) => values[k] <= best * (1 + 1e-12) + Number.EPSILON ** 2 * sensitivityAt(form, each))
  return { x: x ?? feasible, bound: end.bound }
}
