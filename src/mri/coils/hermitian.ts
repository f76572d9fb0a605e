/** Small dense Hermitian matrices, for coil calibration. They are row-major, with real and imaginary parts interleaved. */
import type { Work } from "../../runtime/machine/work.ts"

/** y += (re + i·im)·x */
export const addMultiple = (y: Float64Array, re: number, im: number, x: Float64Array): void => {
  for (let i = 0; i < y.length; i += 2) {
    y[i] += re * x[i] - im * x[i + 1]
    y[i + 1] += re * x[i + 1] + im * x[i]
  }
}

/** aᴴb */
export const inner = (a: Float64Array, b: Float64Array): [number, number] => {
  let re = 0
  let im = 0
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1]
    im += a[i] * b[i + 1] - a[i + 1] * b[i]
  }
  return [re, im]
}

export const rowOf = (matrix: Float64Array, row: number, size: number): Float64Array =>
  matrix.subarray(2 * row * size, 2 * (row + 1) * size)

/** y = Mx */
export const product = (matrix: Float64Array, x: Float64Array, y: Float64Array): void => {
  for (let row = 0, at = 0; row < x.length; row += 2) {
    let re = 0
    let im = 0
    for (let k = 0; k < x.length; k += 2, at += 2) {
      re += matrix[at] * x[k] - matrix[at + 1] * x[k + 1]
      im += matrix[at] * x[k + 1] + matrix[at + 1] * x[k]
    }
    y[row] = re
    y[row + 1] = im
  }
}

/** M += factor·v·vᴴ */
export const addOuter = (matrix: Float64Array, v: Float64Array, factor = 1): void => {
  const conjugate = v.map((value, i) => factor * (i % 2 ? -value : value))
  for (let row = 0; row < v.length / 2; row++)
    addMultiple(rowOf(matrix, row, v.length / 2), v[2 * row], v[2 * row + 1], conjugate)
}

/** Columns L with LLᴴ ≈ M, by Cholesky with the largest pivot first, until the pivots fall to `floor`. */
function* pivotedFactor(matrix: Float64Array, size: number, floor: number): Work<Array<Float64Array>> {
  const left = new Float64Array(size).map((_, i) => matrix[2 * i * (size + 1)])
  const columns: Array<Float64Array> = []
  for (let pivot = left.indexOf(Math.max(...left)); left[pivot] > floor; pivot = left.indexOf(Math.max(...left))) {
    const column = rowOf(matrix, pivot, size).map((value, i) => (i % 2 ? -value : value))
    for (const earlier of columns) addMultiple(column, -earlier[2 * pivot], earlier[2 * pivot + 1], earlier)
    const scaled = column.map((value) => value / Math.sqrt(left[pivot]))
    left.forEach((_, i) => (left[i] -= scaled[2 * i] ** 2 + scaled[2 * i + 1] ** 2))
    left[pivot] = 0
    columns.push(scaled)
    yield
  }
  return columns
}

/** Rotates two columns until they are orthogonal, and tells whether they were not. */
const orthogonalize = (a: Float64Array, b: Float64Array, squares: Array<number>, j: number, k: number): boolean => {
  const [re, im] = inner(a, b)
  const size = Math.hypot(re, im)
  if (size <= 1e-8 * Math.sqrt(squares[j] * squares[k])) return false
  const ratio = (squares[k] - squares[j]) / (2 * size)
  const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio))
  const cosine = 1 / Math.hypot(1, tangent)
  const sr = (cosine * tangent * re) / size
  const si = (cosine * tangent * im) / size
  for (let i = 0; i < a.length; i += 2) {
    const ar = a[i]
    const ai = a[i + 1]
    a[i] = cosine * ar - sr * b[i] - si * b[i + 1]
    a[i + 1] = cosine * ai - sr * b[i + 1] + si * b[i]
    b[i] = cosine * b[i] + sr * ar - si * ai
    b[i + 1] = cosine * b[i + 1] + sr * ai + si * ar
  }
  squares[j] -= tangent * size
  squares[k] += tangent * size
  return true
}

export interface Eigenpair {
  readonly value: number
  readonly vector: Float64Array
}

/** Orthogonal combinations of the columns with the same sum of outer products, by one-sided Jacobi rotations. */
function* orthogonalized(columns: Array<Float64Array>): Work<Array<Float64Array>> {
  const values = columns.map((column) => inner(column, column)[0])
  for (let sweep = 0, moved = true; moved && sweep < 30; sweep++) {
    moved = false
    for (let i = 0; i < columns.length; i++) {
      for (let j = i + 1; j < columns.length; j++) moved = orthogonalize(columns[i], columns[j], values, i, j) || moved
      yield
    }
  }
  return columns
}

/** The eigenpairs of a positive semidefinite matrix, largest first, down to about `floor`. */
export function* leadingEigenpairs(matrix: Float64Array, size: number, floor: number): Work<Array<Eigenpair>> {
  return (yield* orthogonalized(yield* pivotedFactor(matrix, size, floor)))
    .map((column) => {
      const [value] = inner(column, column)
      return { value, vector: column.map((entry) => entry / Math.sqrt(value)) }
    })
    .sort((a, b) => b.value - a.value)
}
