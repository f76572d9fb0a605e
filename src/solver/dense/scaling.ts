/** The natural units of the unknowns, and which of them the rows determine. */
import type { Work } from "../../runtime/machine/work.ts"
import { factorQR } from "../../runtime/matrix/qr.ts"
import { countTo } from "../../vector/shape.ts"
import type { Row } from "./compensated.ts"

const SWEEPS = 4

export const normIn = ({ indices, values }: Row, units: Float64Array): number => {
  let sum = 0
  for (let k = 0; k < indices.length; k++) sum += (values[k] * units[indices[k]]) ** 2
  return Math.sqrt(sum)
}

/** Powers of two in which the columns have like norms once the rows have. Rows with one entry say nothing of that. */
export const unitsOf = (rows: ReadonlyArray<Row>, columns: number): Float64Array => {
  const units = new Float64Array(columns).fill(1)
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const squares = new Float64Array(columns)
    for (const row of rows) {
      const { indices, values } = row
      if (indices.length < 2) continue
      const gain = 1 / normIn(row, units)
      for (let k = 0; k < indices.length; k++) squares[indices[k]] += (gain * values[k] * units[indices[k]]) ** 2
    }
    for (let j = 0; j < columns; j++) if (squares[j] > 0) units[j] /= Math.sqrt(squares[j])
  }
  return units.map((unit) => 2 ** Math.round(Math.log2(unit)))
}

/** Writes some columns of the rows into a table, in their units, with a scale for each row. */
export const scatter = (
  table: Float64Array,
  width: number,
  rows: ReadonlyArray<Row>,
  scales: ArrayLike<number>,
  units: Float64Array,
  columns: ReadonlyArray<number>,
): void => {
  const slots = new Int32Array(units.length).fill(-1)
  columns.forEach((j, slot) => (slots[j] = slot))
  for (let i = 0; i < rows.length; i++) {
    const { indices, values } = rows[i]
    for (let k = 0; k < indices.length; k++) {
      const j = indices[k]
      if (slots[j] >= 0) table[i * width + slots[j]] = scales[i] * values[k] * units[j]
    }
  }
}

export interface Basis {
  /** Independent columns, on which the others depend to rounding. */
  readonly columns: ReadonlyArray<number>
  /** The shortest x with the same values of the rows. Absent if x is the only one. */
  readonly shortest?: (x: Float64Array) => Work<Float64Array>
}

/** The rank is judged on balanced rows and columns, so neither weights nor units bear on it. */
export function* basisOf(
  rows: ReadonlyArray<Row>,
  units: Float64Array,
  among: ReadonlyArray<number> = countTo(units.length),
): Work<Basis> {
  const named = new Set(rows.filter(({ indices }) => indices.length === 1).map(({ indices }) => indices[0]))
  if (among.every((j) => named.has(j))) return { columns: among }
  const scales = rows.map((row) => 1 / normIn(row, units))
  const qr = yield* factorQR(rows.length, among.length, (table, width) =>
    scatter(table, width, rows, scales, units, among),
  )
  const noise = (8 + 2 * Math.sqrt(rows.length + among.length)) * Number.EPSILON * Math.abs(qr.entry(0, 0))
  let rank = 0
  while (rank < qr.rank && Math.abs(qr.entry(rank, rank)) > noise) rank++
  if (rank === among.length) return { columns: among }
  const order = Array.from(qr.columnOrder, (slot) => among[slot])
  function* shortest(x: Float64Array): Work<Float64Array> {
    const targets = new Float64Array(rank)
    const span = yield* factorQR(x.length, rank, (table, width) => {
      for (let k = 0; k < rank; k++)
        for (let slot = k; slot < order.length; slot++) {
          const j = order[slot]
          targets[k] -= (table[j * width + k] = qr.entry(k, slot) / units[j]) * x[j]
        }
    })
    const result = new Float64Array(x.length)
    span.solve(result, targets)
    return result
  }
  return { columns: order.slice(0, rank), shortest }
}
