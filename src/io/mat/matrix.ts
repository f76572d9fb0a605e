/** One MATLAB array: its header, and its values if they are numbers. */
import { showShape } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import type { Description, Precision } from "../format.ts"
import { arrange } from "../numbers.ts"
import { countOf, MAX_AXES } from "../sizes.ts"
import { type Cursor, damaged, type Element, numbersOf, textOf } from "./elements.ts"

const [COMPLEX, LOGICAL] = [0x800, 0x200]
const [UINT8, DOUBLE] = [2, 9]
const LAST_CLASS = 18

type Kind = "cell" | "struct" | "sparse" | "dense"

// prettier-ignore
const classes: Partial<Record<number, readonly [Kind, Precision?]>> = {
  1: ["cell"], 2: ["struct"], 5: ["sparse"], 6: ["dense"], 7: ["dense", "float32"],
  8: ["dense", "int8"], 9: ["dense", "uint8"], 10: ["dense", "int16"], 11: ["dense", "uint16"],
  12: ["dense", "int32"], 13: ["dense", "uint32"], 14: ["dense", "int64"], 15: ["dense", "uint64"],
}

export interface Header extends Description {
  readonly kind: Kind
}

/** Undefined for text, objects and function handles. */
export const readHeader = (cursor: Cursor): Header | undefined => {
  const flags = numbersOf(cursor.next(), 2)[0]
  const code = flags & 255
  if (code === 0 || code > LAST_CLASS) damaged(`an array has the unknown class ${code}`)
  const known = classes[code]
  if (!known) return undefined
  const lengths = cursor.next()
  const rank = lengths.data.length >> 2
  if (rank < 1 || rank > MAX_AXES) damaged(`an array has ${rank} axes`)
  const shape = Array.from(numbersOf(lengths, rank))
  if (!shape.every((n) => Number.isInteger(n) && n >= 0)) damaged(`an array has the shape ${showShape(shape)}`)
  const [kind, precision = "float64"] = known
  const name = textOf(cursor.next().data)
  return { kind, name, shape, complex: (flags & COMPLEX) !== 0, precision: flags & LOGICAL ? "bool" : precision }
}

const readDense = (cursor: Cursor, { shape, complex }: Header): Vec => {
  const part = (): Float64Array =>
    arrange(numbersOf(cursor.next(), countOf(shape)), { shape, columnMajor: true, step: 1 })
  return new Vec(shape, part(), complex ? part() : undefined)
}

/** The row-major place of each stored entry of a matrix in compressed columns. */
const sparseOffsets = (rowElement: Element, startElement: Element, rows: number, columns: number): Float64Array => {
  const starts = Array.from(numbersOf(startElement, columns + 1))
  if (!starts.every((start, j) => Number.isInteger(start) && (j === 0 ? start === 0 : start >= starts[j - 1]))) {
    damaged("the columns of a sparse matrix are out of order")
  }
  const indices = numbersOf(rowElement, starts[columns], Infinity)
  const offsets = allocate(indices.length)
  for (let column = 0; column < columns; column++) {
    for (let k = starts[column]; k < starts[column + 1]; k++) {
      const row = indices[k]
      if (!Number.isInteger(row) || row < 0 || row >= rows) damaged(`a sparse matrix of ${rows} rows names row ${row}`)
      offsets[k] = row * columns + column
    }
  }
  return offsets
}

const readSparse = (cursor: Cursor, { shape, complex, precision }: Header): Vec => {
  if (shape.length !== 2) damaged(`a sparse matrix has the shape ${showShape(shape)}`)
  const offsets = sparseOffsets(cursor.next(), cursor.next(), shape[0], shape[1])
  const part = (): Float64Array => {
    const element = cursor.next()
    // MATLAB tags the single bytes of a logical sparse matrix as doubles.
    const mistagged = precision === "bool" && element.type === DOUBLE && element.data.length < 8 * offsets.length
    const stored = numbersOf(mistagged ? { ...element, type: UINT8 } : element, offsets.length, Infinity)
    const values = allocate(countOf(shape))
    offsets.forEach((offset, k) => (values[offset] = stored[k]))
    return values
  }
  return new Vec(shape, part(), complex ? part() : undefined)
}

/** The values that follow a numeric header. */
export const readValues = (cursor: Cursor, header: Header): Vec =>
  header.kind === "sparse" ? readSparse(cursor, header) : readDense(cursor, header)
