/** Reads Matrix Market files, plain or gzipped. */
import { Vec } from "../../vector/vec.ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Description, Limits, SparseMatrix } from "../format.ts"
import { gunzip, isGzip } from "../gzip.ts"
import { checkFits } from "../sizes.ts"
import { checkEntries, densify, sparseEntry } from "../sparse.ts"
import { decodeLines, parseNumber } from "../text.ts"
import { readHeader } from "./header.ts"

/** The factors of the real and imaginary parts on the other side of the diagonal. */
const mirrors = { general: undefined, symmetric: [1, 1], "skew-symmetric": [-1, -1], hermitian: [1, -1] }

const readEntries = (text: string, limits: Limits): SparseMatrix => {
  const { format, field, symmetry, shape, count, lines } = readHeader(text)
  const mirror = mirrors[symmetry]
  const indices = format === "coordinate" ? 2 : 0
  const width = indices + (field === "pattern" ? 0 : field === "complex" ? 2 : 1)
  // Each number takes a digit and a space, so a false count allocates no more than the text could fill.
  const room = Math.min(count, Math.ceil(text.length / (2 * width))) * (mirror ? 2 : 1)
  checkEntries(room, limits)
  const [rows, columns, re] = [new Int32Array(room), new Int32Array(room), new Float64Array(room)]
  const im = field === "complex" ? new Float64Array(room) : undefined
  let [found, filled] = [0, 0]
  const put = (i: number, j: number, x: number, y: number): void => {
    rows[filled] = i
    columns[filled] = j
    if (im) im[filled] = y
    re[filled++] = x
  }

  const topOf = (j: number): number => (!mirror ? 0 : symmetry === "skew-symmetric" ? j + 1 : j)
  let [row, column] = [topOf(0), 0]
  for (const [line, number] of lines) {
    if (line.startsWith("%")) continue
    if (++found > count) refuse(`line ${number}: the file has more than the ${count} entries that it declares.`)
    const numbers = line.split(/\s+/).map(parseNumber)
    if (numbers.length !== width || !numbers.every((each) => each !== undefined))
      return refuse(
        `line ${number}: expected ${width} numbers with decimal points, separated by spaces, but found "${printable(line)}".`,
      )
    if (indices) {
      row = numbers[0] - 1
      column = numbers[1] - 1
      if (row >>> 0 !== row || column >>> 0 !== column || row >= shape[0] || column >= shape[1])
        refuse(
          `line ${number}: a ${shape[0]} × ${shape[1]} matrix has no entry (${numbers[0]}, ${numbers[1]}). Indices count from 1.`,
        )
    }
    const [x, y] = [numbers[indices] ?? 1, numbers[indices + 1] ?? 0]
    put(row, column, x, y)
    if (mirror && row !== column) put(column, row, mirror[0] * x, mirror[1] * y)
    if (!indices && ++row === shape[0]) row = topOf(++column)
  }
  if (found < count) refuse(`The file is cut short: expected ${count} entries, found ${found}.`)
  const values = new Vec([filled], re.subarray(0, filled), im?.subarray(0, filled))
  return { shape, rows: rows.subarray(0, filled), columns: columns.subarray(0, filled), values }
}

export const decode: Decoder = ({ bytes }, limits) =>
  attempt(() => {
    const plain = isGzip(bytes) ? gunzip(bytes, limits.maxBytes + 1) : bytes
    if (plain.length > limits.maxBytes) refuse(`The text is longer than the limit of ${limits.maxBytes} bytes.`)
    const text = decodeLines(plain, limits)
    const { format, field, symmetry, shape, count } = readHeader(text)
    const description: Description = {
      name: "",
      shape,
      complex: field === "complex",
      precision: field === "pattern" ? "bool" : field.endsWith("integer") ? "int64" : "float64",
      header: { format, field, symmetry, entries: count },
    }
    const read = (): SparseMatrix => readEntries(text, limits)
    if (format === "coordinate") return [sparseEntry(description, limits, read)]
    return [{ ...description, load: () => attempt(() => (checkFits(description, limits), densify(read()))) }]
  })
