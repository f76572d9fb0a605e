import type { Comparison } from "./experiment.ts"

export const COLUMNS = ["Penalty on", "Method", "Objective", "Image error", "Time"]

/** The columns before this one hold words, and the rest numbers. */
const FIRST_NUMBER = 2

export const rowsOf = ({ title, runs }: Comparison): ReadonlyArray<ReadonlyArray<string>> =>
  runs.map(({ method, objective, error, seconds }, i) => [
    i === 0 ? title : "",
    method.toUpperCase(),
    objective.toFixed(3),
    `${(100 * error).toFixed(1)}%`,
    `${seconds.toFixed(2)} s`,
  ])

export const textTable = (comparisons: ReadonlyArray<Comparison>): string => {
  const rows = [COLUMNS, ...comparisons.flatMap(rowsOf)]
  const widths = COLUMNS.map((_, k) => Math.max(...rows.map((row) => row[k].length)))
  const pad = (cell: string, k: number): string =>
    k < FIRST_NUMBER ? cell.padEnd(widths[k]) : cell.padStart(widths[k])
  return rows.map((row) => row.map(pad).join("   ")).join("\n")
}
