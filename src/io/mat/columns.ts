/** MATLAB keeps a sparse matrix in compressed columns, in every version of its files. */
import { type Shape, showShape } from "../../vector/shape.ts"
import type { Limits, SparseMatrix } from "../format.ts"
import { checkEntries, MAX_SIDE } from "../sparse.ts"
import { damaged } from "./elements.ts"

/** `starts` has the place of each column's first entry, and then the count with which `read` is called. */
export const fromColumns = (
  shape: Shape,
  starts: ArrayLike<number>,
  limits: Limits,
  read: (count: number) => Pick<SparseMatrix, "rows" | "values">,
): SparseMatrix => {
  const [height, width] = shape
  if (height > MAX_SIDE) damaged(`a sparse matrix has the shape ${showShape(shape)}`)
  for (let j = 0; j <= width; j++) {
    if (!Number.isInteger(starts[j]) || (j === 0 ? starts[j] !== 0 : starts[j] < starts[j - 1]))
      damaged("the columns of a sparse matrix are out of order")
  }
  const count = starts[width]
  checkEntries(count, limits)
  const stored = read(count)
  const [rows, columns] = [new Int32Array(count), new Int32Array(count)]
  for (let j = 0; j < width; j++) columns.fill(j, starts[j], starts[j + 1])
  for (let k = 0; k < count; k++) {
    const row = stored.rows[k]
    if (!Number.isInteger(row) || row < 0 || row >= height)
      damaged(`a sparse matrix of ${height} rows names row ${row}`)
    rows[k] = row
  }
  return { shape, rows, columns, values: stored.values }
}
