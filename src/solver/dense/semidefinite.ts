/** A symmetric semidefinite matrix as a sum of squares, and the whitening of rows by it. */
import type { Work } from "../../runtime/machine/work.ts"
import { allocate } from "../../vector/vec.ts"
import { IndefiniteError } from "../problem/errors.ts"
import { productError, type Row, rowOf, sumError } from "./compensated.ts"

/** The matrix is Σ weight·row·rowᵀ. A row is 1 at its pivot, and 0 at earlier pivots. Weights of 0 come last. */
export interface Square {
  readonly pivot: number
  readonly weight: number
  readonly row: Row
}

/** What is left of an entry after an elimination is rounding below the first share, and no rounding above the second. */
const [CANCELED, SIGNIFICANT] = [1e-12, 1e-7]

const indefinite = (name: string): never => {
  throw new IndefiniteError({
    message: `${name} is indefinite. It must be Hermitian and positive, as Op.gram(F) is for any F.`,
    operand: name,
  })
}

/** LDLᵀ with the pivots chosen relative to the diagonal, so that the rank does not depend on units. */
export function* squaresOf(name: string, matrix: ReadonlyArray<Row>): Work<Array<Square>> {
  const n = matrix.length
  const diagonal = matrix.map(({ indices, values }, i) => values[indices.indexOf(i)] ?? 0)
  const alone = (pivot: number, weight: number): Square => ({ pivot, weight, row: rowOf([pivot], [1]) })
  const top = diagonal.reduce((a, b) => Math.max(a, b), 0)
  if (diagonal.some((value) => value < -CANCELED * top)) indefinite(name)
  if (matrix.every(({ indices }, i) => indices.every((j) => j === i)))
    return diagonal.map((weight, i) => alone(i, Math.max(weight, 0)))
  const table = allocate(n * n)
  matrix.forEach(({ indices, values }, i) => indices.forEach((j, k) => (table[i * n + j] = values[k])))
  const share = (i: number): number => (diagonal[i] > 0 ? table[i * n + i] / diagonal[i] : 0)
  const squares: Array<Square> = []
  let left = matrix.map((_, i) => i)
  while (left.length) {
    const pivot = left.reduce((best, i) => (share(i) > share(best) ? i : best))
    if (share(pivot) <= 16 * n * Number.EPSILON) break
    left = left.filter((i) => i !== pivot)
    const weight = table[pivot * n + pivot]
    const indices = left.filter((j) => table[pivot * n + j] !== 0)
    const values = indices.map((j) => table[pivot * n + j] / weight)
    for (const i of indices) {
      const factor = table[pivot * n + i]
      for (let k = 0; k < indices.length; k++) table[i * n + indices[k]] -= factor * values[k]
    }
    squares.push({ pivot, weight, row: rowOf([pivot, ...indices], [1, ...values]) })
    yield
  }
  const size = (i: number): number => Math.sqrt(diagonal[i] > 0 ? diagonal[i] : top)
  if (left.some((i) => left.some((j) => Math.abs(table[i * n + j]) > SIGNIFICANT * size(i) * size(j)))) indefinite(name)
  return [...squares, ...left.map((i) => alone(i, 0))]
}

/** L⁻¹·rows, in the order of the squares: rows whose noise is independent, with the squares' weights as variances. */
export function* decorrelate(
  squares: ReadonlyArray<Square>,
  rows: ReadonlyArray<Row>,
  columns: number,
): Work<Array<Row>> {
  if (squares.every(({ row }) => row.indices.length === 1)) return squares.map(({ pivot }) => rows[pivot])
  const width = columns + 1
  const [heads, tails] = [allocate(rows.length * width), allocate(rows.length * width)]
  rows.forEach(({ indices, values, offset }, i) => {
    indices.forEach((j, k) => (heads[i * width + j] = values[k]))
    heads[i * width + columns] = offset
  })
  const sizes = heads.map(Math.abs)
  const result: Array<Row> = []
  for (const { pivot, weight, row } of squares) {
    const from = pivot * width
    for (let at = from; at < from + width; at++) {
      const sum = heads[at] + tails[at]
      // An equation that is only rounding would constrain x like any other.
      const canceled = weight === 0 && Math.abs(sum) <= CANCELED * sizes[at]
      tails[at] = canceled ? 0 : sumError(heads[at], tails[at], sum)
      heads[at] = canceled ? 0 : sum
    }
    for (let k = 1; k < row.indices.length; k++) {
      const [to, factor] = [row.indices[k] * width, -row.values[k]]
      for (let j = 0; j < width; j++) {
        const product = factor * heads[from + j]
        const sum = heads[to + j] + product
        tails[to + j] +=
          productError(factor, heads[from + j], product) +
          sumError(heads[to + j], product, sum) +
          factor * tails[from + j]
        heads[to + j] = sum
        sizes[to + j] += Math.abs(product)
      }
    }
    const indices: Array<number> = []
    for (let j = 0; j < columns; j++) if (heads[from + j] !== 0) indices.push(j)
    result.push({
      indices,
      values: indices.map((j) => heads[from + j]),
      tails: indices.map((j) => tails[from + j]),
      offset: heads[from + columns],
      offsetTail: tails[from + columns],
    })
    yield
  }
  return result
}
