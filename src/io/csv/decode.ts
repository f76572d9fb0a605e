/** Reads a table of numbers, such as a field map, as [rows, columns]. Units stay in the columns' names. */
import { allocate, Vec } from "../../vector/vec.ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Facts } from "../format.ts"
import { checkFits, checkLimit } from "../sizes.ts"
import { decodeLines } from "../text.ts"
import { checkMarks, isDisguised, isMissing, isNumber, numberOf } from "./cells.ts"
import { namesOf, startOf, strayRows, widthOf } from "./layout.ts"
import { rowsOf } from "./rows.ts"

/** What a byte of text can grow to while it is held as rows of cells. */
const GROWTH = 16
const MAX_TITLES = 100

export const decode: Decoder = ({ bytes }, limits) =>
  attempt(() => {
    checkLimit("The table", GROWTH * bytes.length, limits)
    const { delimiter, rows: all } = rowsOf(decodeLines(bytes, limits))
    const start = startOf(all)
    const rows = all.slice(start).filter(({ comment }) => !comment)
    const width = rows.reduce((most, row) => Math.max(most, widthOf(row)), 0)
    const short = rows.find(({ cells }) => cells.length < width)
    if (short) {
      const { line } = rows.find((row) => widthOf(row) === width)!
      refuse(`line ${short.line} has ${short.cells.length} cells, but line ${line} has ${width}.`)
    }
    const heading = all[start - 1]
    if (
      heading &&
      !heading.comment &&
      heading.cells.length === 1 &&
      width === 2 &&
      delimiter === "," &&
      rows.every(({ cells }) => /^[+-]?\d+,\d+$/.test(cells.join()))
    )
      refuse(
        `line ${rows[0].line}: "${printable(rows[0].cells.join())}" may be one number or two. Name each column, or save the table with decimal points.`,
      )
    // A last column may have a name and no values.
    const named = heading && rows.every(({ cells }) => cells.length >= widthOf(heading)) ? widthOf(heading) : 0
    const { names, titles } = namesOf(all.slice(0, start), Math.max(width, named))

    // A column without a single number holds labels or times. An empty one stays if it has a name, or lies within a bare grid.
    const places = Array.from({ length: Math.max(width, names ? named : 0) }, (_, k) => k)
    const some = (k: number, holds: (cell: string) => boolean): boolean => rows.some(({ cells }) => holds(cells[k]))
    const isNumeric = (k: number): boolean => some(k, (cell) => isNumber(cell) || isDisguised(cell))
    const labels = places.filter((k) => !isNumeric(k) && some(k, (cell) => !isMissing(cell)))
    const first = places.findIndex((k) => some(k, Boolean))
    const columns = places.filter((k) => !labels.includes(k) && (names ? names[k] || some(k, Boolean) : k >= first))
    if (names?.some((name) => name.includes("\uFFFD")))
      refuse("The names of the columns are not valid UTF-8, so their units cannot be told. Save the file as UTF-8.")
    checkMarks(rows, columns, delimiter)
    const shape = [rows.length, columns.length]
    checkFits({ shape, complex: false }, limits)
    const values = allocate(rows.length * columns.length)
    rows.forEach(({ line, cells }, i) =>
      columns.forEach((k, j) => {
        values[i * columns.length + j] =
          numberOf(cells[k]) ??
          (isMissing(cells[k])
            ? NaN
            : refuse(`line ${line}, cell ${k + 1}: expected a number, but found "${printable(cells[k])}".`))
      }),
    )

    const notes = titles
      .slice(0, MAX_TITLES)
      .map(({ line, cells }) => [
        `line ${line}`,
        printable(cells.filter(Boolean).join(delimiter === " " ? " " : `${delimiter.trim()} `)),
      ])
    if (labels.length > 0) notes.push(["text columns", printable(labels.map((k) => names?.[k] || k + 1).join(", "))])
    const strays = strayRows(all, start)
    const message = `Rows that look like the table's were left out as titles, since text follows them: ${strays.length} from line ${strays[0]?.line}. The table starts at line ${rows[0].line}.`
    const facts: Facts = {
      ...(strays.length > 0 && { warnings: [{ code: "left-out", message }] }),
      ...(names && { columns: columns.map((k) => printable(names[k])) }),
      ...(notes.length > 0 && { header: Object.fromEntries(notes) }),
    }
    return [
      {
        name: "",
        shape,
        complex: false,
        precision: "float64",
        ...facts,
        load: () => attempt(() => new Vec(shape, values)),
      },
    ]
  })
