/** Tells the titles, the names and the numbers of a table apart. */
import { refuse } from "../error.ts"
import { isMissing, isNumber } from "./cells.ts"
import type { Row } from "./rows.ts"

const UNIT = /^(\[.*\]|\(.*\)|[mcµμun]?[mTs]|G|[kM]?Hz|deg|rad|°C?|-)$/

export const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1

/** The index of the first row of numbers. */
export const startOf = (rows: ReadonlyArray<Row>): number => {
  const isData = ({ cells, comment }: Row): boolean => !comment && cells.some(isNumber)
  const last = rows.findLastIndex(isData)
  if (last < 0) refuse("The file holds no table of numbers.")
  // The longest run of rows with numbers is the table. One above it, like "Temperature, 21.5", is a title.
  let [best, bestLength, start, length] = [0, 0, 0, 0]
  rows.forEach((row, k) => {
    if (isData(row)) {
      if (length++ === 0) start = k
      if (length > bestLength) [best, bestLength] = [start, length]
    } else if (!row.comment || !rows[start].cells.filter(Boolean).every(isNumber)) length = 0
  })
  // Rows of nothing but numbers are never titles: the text among them is a mistake, to be reported.
  const first = rows.findIndex(
    (row) => isData(row) && widthOf(row) > 1 && row.cells.every((cell) => isMissing(cell) || isNumber(cell)),
  )
  return first >= 0 && first < best ? first : best
}

/** The last row above the numbers names the columns, unless it is a row of units below the names. */
export const namesOf = (
  rows: ReadonlyArray<Row>,
  width: number,
): { names?: ReadonlyArray<string>; titles: ReadonlyArray<Row> } => {
  // A row of numbers that was commented out names nothing.
  const above = rows.filter(({ cells, comment }) => !comment || !cells.filter(Boolean).every(isNumber))
  const fits = (row: Row | undefined): row is Row => row !== undefined && widthOf(row) === width
  const [before, last] = [above.at(-2), above.at(-1)]
  if (!fits(last)) return { titles: above }
  if (!fits(before) || !last.cells.every((cell) => cell === "" || UNIT.test(cell)))
    return { names: last.cells, titles: above.slice(0, -1) }
  const withUnit = (name: string, unit = ""): string =>
    /^-?$/.test(unit) || /[\])]$/.test(name) ? name : /^[[(]/.test(unit) ? `${name} ${unit}` : `${name} [${unit}]`
  return { names: before.cells.map((name, k) => withUnit(name, last.cells[k])), titles: above.slice(0, -2) }
}
