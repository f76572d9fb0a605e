/** Tells the titles, the names and the numbers of a table apart. */
import { refuse } from "../error.ts"
import { isMissing, isNumber } from "./cells.ts"
import type { Row } from "./rows.ts"

const UNIT = /^(\[.*\]|\(.*\)|[mcµμun]?[mTs]|G|[kM]?Hz|deg|rad|°C?|-)$/

export const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1

const isData = ({ cells, comment }: Row): boolean => !comment && cells.some(isNumber)

/** A row of the table whose numbers are all missing. It may keep its label. */
const isGap = ({ cells, comment }: Row, like: Row): boolean =>
  !comment && like.cells.every((cell, k) => !isNumber(cell) || isMissing(cells[k] ?? "?"))

const isText = (cell = ""): boolean => !isNumber(cell) && !isMissing(cell)

/** Whether two rows have their text in the same places. */
const isAlike = (a: Row, b: Row): boolean =>
  a.cells.length === b.cells.length && a.cells.every((cell, k) => isText(cell) === isText(b.cells[k]))

/** Whether a comment between these rows parts titles from the table. */
const endsTitles = (above: Row, below: Row | undefined): boolean =>
  below !== undefined && isData(below) && above.cells.some((cell) => isText(cell)) && !isAlike(above, below)

/** The index of the table's first row. */
export const startOf = (rows: ReadonlyArray<Row>): number => {
  if (!rows.some(isData)) refuse("The file holds no table of numbers.")
  // The longest run of rows with numbers is the table. One above it, like "Temperature, 21.5", is a title.
  let [best, bestLength, start, length] = [0, 0, 0, 0]
  rows.forEach((row, k) => {
    if (isData(row)) {
      if (length++ === 0) start = k
      if (length > bestLength) [best, bestLength] = [start, length]
    } else if (row.comment ? endsTitles(rows[start], rows[k + 1]) : !isGap(row, rows[start])) length = 0
  })
  // Rows of nothing but numbers are never titles: the text among them is a mistake, to be reported.
  const first = rows.findIndex(
    (row) => isData(row) && widthOf(row) > 1 && row.cells.every((cell) => isMissing(cell) || isNumber(cell)),
  )
  let top = first >= 0 && first < best ? first : best
  const model = rows[top]
  // Above the table, a label with empty cells is a title.
  const isMarkedGap = (row: Row): boolean => isGap(row, model) && row.cells.some((cell) => cell && isMissing(cell))
  for (let k = top - 1; k >= 0 && (rows[k].comment || isMarkedGap(rows[k])); k--) if (!rows[k].comment) top = k
  return top
}

/** The rows above the table that look like its own. Text cut them off from it, so they may be data. */
export const strayRows = (rows: ReadonlyArray<Row>, start: number): ReadonlyArray<Row> => {
  const model = rows.slice(start).find(isData)!
  return rows.slice(0, start).filter((row) => isData(row) && isAlike(row, model))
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
