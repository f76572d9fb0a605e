/** One MATLAB array: its header, and its values if they are numbers. */
import { showShape } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import type { Description, Limits, Precision, SparseMatrix } from "../format.ts"
import { arrange } from "../numbers.ts"
import { countOf, MAX_AXES } from "../sizes.ts"
import { fromColumns } from "./columns.ts"
import { type Cursor, damaged, numbersOf, textOf } from "./elements.ts"

const [COMPLEX, LOGICAL] = [0x800, 0x200]
const [UINT8, INT32, DOUBLE] = [2, 5, 9]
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
  const [stated, precision = "float64"] = known
  const name = textOf(cursor.next().data)
  // Octave gives a logical sparse matrix the class of a dense one, but row indices follow.
  const kind = stated === "dense" && flags & LOGICAL && cursor.nextType === INT32 ? "sparse" : stated
  return { kind, name, shape, complex: (flags & COMPLEX) !== 0, precision: flags & LOGICAL ? "bool" : precision }
}

/** The values that follow the header of a dense array. */
export const readDense = (cursor: Cursor, { shape, complex }: Header): Vec => {
  const part = (): Float64Array =>
    arrange(numbersOf(cursor.next(), countOf(shape)), { shape, columnMajor: true, step: 1 })
  return new Vec(shape, part(), complex ? part() : undefined)
}

/** The entries that follow the header of a sparse matrix. */
export const readSparse = (cursor: Cursor, { shape, complex, precision }: Header, limits: Limits): SparseMatrix => {
  if (shape.length !== 2) damaged(`a sparse matrix has the shape ${showShape(shape)}`)
  const rows = cursor.next()
  const starts = numbersOf(cursor.next(), shape[1] + 1)
  return fromColumns(shape, starts, limits, (count) => {
    const part = (): Float64Array => {
      const element = cursor.next()
      // MATLAB tags the single bytes of a logical sparse matrix as doubles.
      const mistagged = precision === "bool" && element.type === DOUBLE && element.data.length < 8 * count
      return new Float64Array(numbersOf(mistagged ? { ...element, type: UINT8 } : element, count, Infinity))
    }
    return { rows: numbersOf(rows, count, Infinity), values: new Vec([count], part(), complex ? part() : undefined) }
  })
}
