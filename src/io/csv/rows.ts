/** The cells of a delimited text, whatever its delimiter. */
// The browser build carries its own Buffer, and runs in Node too.
import { parse } from "csv-parse/browser/esm/sync"
import { printable, refuse } from "../error.ts"
import { linesOf } from "../text.ts"

export interface Row {
  readonly line: number
  /** Trimmed. */
  readonly cells: ReadonlyArray<string>
  readonly comment: boolean
}

/** A comma may be a decimal mark, so it is tried after the others. */
const DELIMITERS = [";", "\t", "|", ","]
const SAMPLE = 200

/** The delimiter that at least half of the last lines have. Titles are at the top, and may have any. */
const delimiterOf = (lines: ReadonlyArray<string>): string | undefined => {
  const sample = lines
    .slice(-SAMPLE)
    .map((line) => line.replace(/"[^"]*"/g, "0"))
    .filter((line) => !/^[#%]/.test(line) && /(^|[\s,;|])[+\-−]?[.,]?\d[\d.,e+-]*$|\d\s*[,;|\t]/i.test(line))
  return DELIMITERS.find(
    (mark) => 2 * sample.filter((line) => line.includes(mark)).length >= Math.max(1, sample.length),
  )
}

const split = (text: string, line: number, delimiter: string): ReadonlyArray<string> => {
  if (!text.includes('"')) return text.split(delimiter)
  try {
    return (parse(text, { delimiter, relax_quotes: true, trim: true }) as Array<Array<string>>)[0] ?? []
  } catch {
    // A title may hold a lone quote. In a number it is an error, which the reader of the numbers reports.
    return /^\s*"?[+-]?\d/.test(text)
      ? refuse(`line ${line}: a quote is not closed in ${printable(text)}`)
      : text.split(delimiter)
  }
}

/** The rows that are not empty. Without a delimiter, spaces separate the cells. */
export const rowsOf = (text: string): { readonly delimiter: string; readonly rows: ReadonlyArray<Row> } => {
  // Excel reads a first line such as "sep=;" as the delimiter.
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1]
  const delimiter = declared ?? delimiterOf(Array.from(linesOf(text), ([line]) => line)) ?? " "
  const rows = text.split("\n").flatMap((whole, k): ReadonlyArray<Row> => {
    if (declared && k === 0) return []
    // A spreadsheet's #N/A or #DIV/0! is a cell.
    const comment = /^\s*"?[#%](?!N\/A|[A-Z][A-Z/0]+[!?])/.test(whole)
    const bare = comment ? whole.replace(/^\s*("?)[#%]+ */, "$1") : whole
    const cells = split(delimiter === " " ? bare.trim().replace(/\s+/g, " ") : bare, k + 1, delimiter).map((cell) =>
      cell.trim(),
    )
    return cells.some(Boolean) ? [{ line: k + 1, cells, comment }] : []
  })
  return { delimiter, rows }
}
