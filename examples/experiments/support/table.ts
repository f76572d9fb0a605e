import type { Table } from "./experiment.ts"

/** Counts in full, and other numbers to four digits. */
const cell = (value: string | number): string => {
  if (typeof value === "string" || Number.isInteger(value)) return String(value)
  return Math.abs(value) < 1e-3 ? value.toExponential(1) : value.toPrecision(4)
}

export const showTable = (table: Table): string => {
  const rows = table.map((row) => row.map(cell))
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => row[k].length)))
  const pad = (text: string, k: number): string => (k === 0 ? text.padEnd(widths[k]) : text.padStart(widths[k]))
  return rows.map((row) => `  ${row.map(pad).join("   ")}`).join("\n")
}
