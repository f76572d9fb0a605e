/** Small dense Hermitian matrices, for coil calibration. They are row-major, with real and imaginary parts interleaved. */
import { each, type Work } from "../../runtime/machine/work.ts"
import { gramMatrix } from "../../runtime/matrix/gram.ts"
import { offsetsOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"

/** Fewer columns are rotated sooner than their small matrix is made. */
const MANY_COLUMNS = 16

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

/** The columns' entries, and the offsets that step along a column and from one to the next. */
const packed = (columns: ReadonlyArray<Float64Array>): readonly [Vec, along: Int32Array, across: Int32Array] => {
  const [count, size] = [columns.length, columns[0].length / 2]
  const [re, im] = [allocate(count * size), allocate(count * size)]
  columns.forEach((column, k) => {
    for (let i = 0; i < size; i++) {
      re[k * size + i] = column[2 * i]
      im[k * size + i] = column[2 * i + 1]
    }
  })
  return [new Vec([count, size], re, im), offsetsOf([size], [1]), offsetsOf([count], [size])]
}

/** Σ v·vᴴ */
export const gramOfColumns = (columns: ReadonlyArray<Float64Array>): Work<Float64Array> => gramMatrix(...packed(columns))

/** The same for few long columns L, from the eigenvectors of the small matrix LᴴL. */
function* throughGram(columns: ReadonlyArray<Float64Array>, floor: number): Work<Array<Float64Array>> {
  const [entries, along, across] = packed(columns)
  // This is the conjugate of LᴴL.
  const small = yield* gramMatrix(entries, across, along)
  return yield* each(yield* leadingEigenpairs(small, columns.length, floor), function* ({ vector }) {
    const combined = allocate(columns[0].length)
    columns.forEach((column, k) => addMultiple(combined, vector[2 * k], -vector[2 * k + 1], column))
    yield
    return combined
  })
}

/** The eigenpairs of a positive semidefinite matrix, largest first, down to about `floor`. */
export function* leadingEigenpairs(matrix: Float64Array, size: number, floor: number): Work<Array<Eigenpair>> {
  const factor = yield* pivotedFactor(matrix, size, floor)
  const few = factor.length >= MANY_COLUMNS && factor.length < 0.7 * size
  return (yield* few ? throughGram(factor, floor) : orthogonalized(factor))
    .map((column) => {
      const [value] = inner(column, column)
      return { value, vector: column.map((entry) => entry / Math.sqrt(value)) }
    })
    .sort((a, b) => b.value - a.value)
}
