/** How good a point is for a form. */
import { magnitude, pointAt, residuals, type Row } from "./compensated.ts"
import type { Form } from "./form.ts"
import { normIn, unitsOf } from "./scaling.ts"

/** The objective above its least. */
export const valueAt = ({ squares, norms }: Form, x: Float64Array): number => {
  const point = pointAt(x)
  const rows = squares.map(({ row }) => row)
  let sum = residuals(rows, point).reduce((total, u, i) => total + (squares[i].weight * u * u) / 2, 0)
  for (const { profile, groups } of norms) {
    const u = residuals(
      groups.flatMap((group) => group.rows),
      point,
    )
    let at = 0
    for (const { rows, weight } of groups)
      sum += weight * profile.value(Math.sqrt(rows.reduce((total) => total + u[at++] ** 2, 0)))
  }
  return sum
}

/** A relative change of ε in x and the offsets costs the squares about ε² times this. */
export const sensitivityAt = ({ squares }: Form, x: Float64Array): number =>
  squares.reduce((sum, { row, weight }) => sum + (weight * magnitude(row, x) ** 2) / 2, 0)

/** How large each row would be if all of x were as large, in its units, as its largest entry. */
export const sizesAt = (rows: ReadonlyArray<Row>, units: Float64Array, x: Float64Array): Array<number> => {
  let largest = 0
  for (const { indices } of rows) for (const j of indices) largest = Math.max(largest, Math.abs(x[j]) / units[j])
  return rows.map((row) => Math.abs(row.offset) + largest * normIn(row, units))
}

/** The largest residual of an equation, relative to its size. */
export const infeasibilityAt = ({ equations, columns }: Form, x: Float64Array): number => {
  if (equations.length === 0) return 0
  const sizes = sizesAt(equations, unitsOf(equations, columns), x)
  return residuals(equations, pointAt(x)).reduce((most, u, i) => Math.max(most, u && Math.abs(u) / sizes[i]), 0)
}

/** What the other terms would cost if only the rounding of x kept their rows from zero. At a corner that is of first order. */
export const graininessAt = ({ norms }: Form, x: Float64Array): number => {
  let sum = 0
  for (const { profile, groups } of norms)
    for (const { rows, weight } of groups)
      sum += weight * profile.value(Number.EPSILON * rows.reduce((total, row) => total + magnitude(row, x), 0))
  return sum
}
