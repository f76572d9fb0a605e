/** The numbers in a table's cells, with a decimal point or a decimal comma. */
import { printable, refuse } from "../error.ts"
import { parseNumber } from "../text.ts"
import type { Row } from "./rows.ts"

export const isMissing = (cell: string): boolean => /^(|na|#?n\/a|null)$/i.test(cell)

/** With either mark; `checkMarks` has made sure that this is safe. */
export const numberOf = (cell: string): number | undefined => parseNumber(cell.replace(",", "."))

/** Could be a whole number with its thousands set apart. */
const GROUPED = /^[+\-−]?[1-9]\d{0,2},\d{3}$/

/** Refuses a table in which a comma or a point could be read in two ways. Semicolons go with decimal commas. */
export const checkMarks = (rows: ReadonlyArray<Row>, columns: ReadonlyArray<number>, delimiter: string): void => {
  const find = (holds: (cell: string) => boolean): { line: number; cell: string } | undefined => {
    for (const { line, cells } of rows) {
      for (const k of columns)
        if (holds(cells[k]) && numberOf(cells[k]) !== undefined) return { line, cell: printable(cells[k]) }
    }
  }
  const comma = find((cell) => cell.includes(","))
  if (!comma) return
  const point = find((cell) => cell.includes("."))
  const advice = "Save the table with one decimal mark and no thousands separators."
  if (point) refuse(`line ${comma.line} has "${comma.cell}", but line ${point.line} has "${point.cell}". ${advice}`)
  if (delimiter !== ";" && !find((cell) => cell.includes(",") && !GROUPED.test(cell)))
    refuse(
      `line ${comma.line}: the comma in "${comma.cell}" may mark decimals or thousands. Save the table with decimal points.`,
    )
}

/** A number with thousands separators, a unit, a bookkeeper's minus or an imaginary part, which must not pass for a label. */
export const isDisguised = (cell: string): boolean =>
  /^[+\-−]?(\d{1,3}([.,'’\s]\d{3})+([.,]\d+)?|[\d.,]+\s*([mcµμun]?[mTs]|G|[kM]?Hz|%|-)|\([\d.,]+\))$/.test(cell) ||
  /^\(?[+-]?[\d.][\d.e+\- ]*[ij]\)?$/i.test(cell)

export const isNumber = (cell: string): boolean => numberOf(cell) !== undefined
