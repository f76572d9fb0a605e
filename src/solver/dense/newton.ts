/** Newton's equations for a sum of terms, factored without squaring their condition. */
import type { Work } from "../../runtime/machine/work.ts"
import { factorQR } from "../../runtime/matrix/qr.ts"
import { combination, type Row } from "./compensated.ts"
import { Metric } from "./metric.ts"
import { scatter } from "./scaling.ts"
import type { Term } from "./term.ts"

export interface System {
  readonly rows: ReadonlyArray<Row>
  readonly terms: ReadonlyArray<Term>
  readonly units: Float64Array
  /** The unknowns that may move. */
  readonly columns: ReadonlyArray<number>
}

export interface Newton {
  readonly metric: Metric
  /**
   * The step dx, and multipliers gradient + curvature·du whose combination of the rows is zero.
   * They are found as a correction of y, so repeating this refines them.
   */
  readonly solve: (gradient: Float64Array, y: Float64Array) => { readonly dx: Float64Array; readonly y: Float64Array }
}

export const valueOf = ({ terms }: Pick<System, "terms">, u: Float64Array): number =>
  terms.reduce((sum, term) => sum + term.value(u), 0)

export const gradientOf = ({ terms }: System, u: Float64Array, out = new Float64Array(u.length)): Float64Array => {
  for (const term of terms) term.gradient(u, out)
  return out
}

export function* newtonAt({ rows, terms, units, columns }: System, u: Float64Array, y: Float64Array): Work<Newton> {
  const metric = new Metric(rows.length)
  for (const term of terms) term.curvature(u, y, metric)
  const qr = yield* factorQR(rows.length, columns.length, (table, width) => {
    scatter(table, width, rows, metric.scales, units, columns)
    metric.bend(table, width)
  })
  const solve: Newton["solve"] = (gradient, known) => {
    const imbalance = combination(rows, known, units.length)
    const [change, g, dx] = [gradient.slice(), new Float64Array(columns.length), new Float64Array(units.length)]
    for (let i = 0; i < change.length; i++) change[i] -= known[i]
    columns.forEach((j, slot) => (g[slot] = imbalance[j] * units[j]))
    const step = qr.solve(metric.divide(change), g)
    columns.forEach((j, slot) => (dx[j] = step[slot] * units[j]))
    metric.multiply(change)
    for (let i = 0; i < change.length; i++) change[i] += known[i]
    return { dx, y: change }
  }
  return { metric, solve }
}

/** Weak duality: a lower bound on the least value, from any u of the rows and multipliers that are nearly balanced. */
export const boundOf = (system: System, newton: Newton, u: Float64Array, nearly: Float64Array): number => {
  const { y } = newton.solve(nearly, nearly)
  const reach = Math.min(...system.terms.map((term) => term.dualReach(y)))
  for (let i = 0; i < y.length; i++) y[i] *= reach
  const [value, gap] = [valueOf(system, u), system.terms.reduce((sum, term) => sum + term.gap(u, y), 0)]
  const bound = value - gap - 8 * Number.EPSILON * (value + Math.abs(gap))
  return bound > 0 && bound < Infinity ? bound : 0
}
