/** Sets any form up for the interior-point method, and picks the best of what that finds. */
import type { Work } from "../../runtime/machine/work.ts"
import { countTo } from "../../runtime/matrix/qr.ts"
import { moved, pointAt, type Row, rowOf } from "./compensated.ts"
import type { Form } from "./form.ts"
import type { Outcome } from "./least-squares.ts"
import { infeasibilityAt, sensitivityAt, sizesAt, valueAt } from "./measure.ts"
import { Norms } from "./norms.ts"
import { followPath, type Guide } from "./path.ts"
import { polish } from "./polish.ts"
import { type Basis, basisOf, normIn, unitsOf } from "./scaling.ts"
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

/** A positive point at which every row can reach its offset: the barrier shrinks x faster than it lets it grow. */
const inside = (rows: ReadonlyArray<Row>, units: Float64Array, near: Float64Array, used: Set<number>): Float64Array => {
  const reach = rows.reduce(
    (most, row) => Math.max(most, row.indices.length && Math.abs(row.offset) / normIn(row, units)),
    0,
  )
  return near.map((value, j) => (used.has(j) ? value + (reach || 1) * units[j] : 0))
}

/** `feasible` meets the constraints, and is not a zero of the objective. */
export function* interiorPoint(form: Form, feasible: Float64Array): Work<Outcome> {
  const { equations, nonNegative } = form
  const stiffness = equations.map(() => 0)
  const { rows, terms } = stack(form, stiffness)
  const units = unitsOf(rows, form.columns)
  const used = new Set<number>()
  for (const { indices } of rows) for (const j of indices) used.add(j)
  const start = nonNegative ? inside(rows, units, feasible, used) : feasible
  const { columns, shortest }: Basis = nonNegative
    ? { columns: countTo(form.columns).filter((j) => used.has(j)) }
    : yield* basisOf(rows, units)
  if (nonNegative) {
    const far = columns.map((j) => 10 * start[j])
    terms.push(new Signs(rows.length, far))
    for (const j of columns) rows.push(rowOf([j], [1]))
  }
  const size = Math.max(valueAt(form, start), valueAt(form, feasible))
  const equationUnits = unitsOf(equations, form.columns)
  const startSizes = sizesAt(equations, equationUnits, start)
  startSizes.forEach(
    (each, i) => (stiffness[i] = ((nonNegative ? 1e2 : 1e10) * size) / (each || normIn(equations[i], units)) ** 2),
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
    .map((x) => (nonNegative ? x.map((value) => Math.max(value, 0)) : x))
    .filter((x) => x.every(Number.isFinite) && infeasibilityAt(form, x) <= 16 * met)
  const values = allowed.map((x) => valueAt(form, x))
  const best = Math.min(...values)
  const x = allowed.find((each, k) => values[k] <= best * (1 + 1e-12) + Number.EPSILON ** 2 * sensitivityAt(form, each))
  return { x: x ?? feasible, bound: end.bound }
}
