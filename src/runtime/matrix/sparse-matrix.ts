/** Sparse matrices in compressed rows, for set-up work: assembling what is to be factored or multiplied. */
import { inSlices, type Work } from "../machine/work.ts"

export interface SparseMatrix {
  readonly rows: number
  readonly columns: number
  /** Row r holds the entries from `starts[r]` to `starts[r + 1]`: distinct columns, in no set order. */
  readonly starts: Int32Array
  readonly indices: Int32Array
  readonly re: Float64Array
  readonly im?: Float64Array | undefined
}

export type Emit = (column: number, re: number, im: number) => void

const ENTRIES_PER_SLICE = 20_000

const doubled = <A extends Int32Array | Float64Array>(values: A): A => {
  const larger = new (values.constructor as new (length: number) => A)(2 * values.length)
  larger.set(values)
  return larger
}

/** Builds a matrix row by row. What is emitted twice for one place is added. */
export function* build(rows: number, columns: number, fillRow: (row: number, emit: Emit) => void): Work<SparseMatrix> {
  const starts = new Int32Array(rows + 1)
  const places = new Int32Array(columns).fill(-1)
  let [indices, re, im] = [new Int32Array(2 * rows + 1), new Float64Array(2 * rows + 1), new Float64Array(2 * rows + 1)]
  let [count, rowStart, emitted, complex] = [0, 0, 0, false]
  const emit: Emit = (column, real, imaginary) => {
    if (places[column] < rowStart) {
      if (count === indices.length) [indices, re, im] = [doubled(indices), doubled(re), doubled(im)]
      indices[count] = column
      places[column] = count++
    }
    emitted++
    re[places[column]] += real
    if (imaginary !== 0) {
      im[places[column]] += imaginary
      complex = true
    }
  }
  for (let row = 0; row < rows; row++) {
    fillRow(row, emit)
    starts[row + 1] = rowStart = count
    if (emitted < ENTRIES_PER_SLICE) continue
    emitted = 0
    yield
  }
  return {
    rows,
    columns,
    starts,
    indices: indices.slice(0, count),
    re: re.slice(0, count),
    im: complex ? im.slice(0, count) : undefined,
  }
}

/** Emits a row of M times (re + i·im), moved right by `shift` columns. */
export const emitRow = (M: SparseMatrix, row: number, emit: Emit, re = 1, im = 0, shift = 0): void => {
  for (let k = M.starts[row]; k < M.starts[row + 1]; k++) {
    const imaginary = M.im ? M.im[k] : 0
    emit(M.indices[k] + shift, re * M.re[k] - im * imaginary, re * imaginary + im * M.re[k])
  }
}

export const identity = (size: number): Work<SparseMatrix> => build(size, size, (row, emit) => emit(row, 1, 0))

/** The conjugate transpose. Its rows have rising columns. */
export function* adjoint(M: SparseMatrix): Work<SparseMatrix> {
  const starts = new Int32Array(M.columns + 1)
  for (let k = 0; k < M.indices.length; k++) starts[M.indices[k] + 1]++
  for (let column = 0; column < M.columns; column++) starts[column + 1] += starts[column]
  const [next, indices, re, im] = [starts.slice(), M.indices.slice(), M.re.slice(), M.im?.slice()]
  yield* inSlices(M.rows, ENTRIES_PER_SLICE, (from, to) => {
    for (let row = from; row < to; row++) {
      for (let k = M.starts[row]; k < M.starts[row + 1]; k++) {
        const at = next[M.indices[k]]++
        indices[at] = row
        re[at] = M.re[k]
        if (im && M.im) im[at] = -M.im[k]
      }
    }
  })
  return { rows: M.columns, columns: M.rows, starts, indices, re, im }
}

/** The count of multiplications in A·B. */
export const productCost = (A: SparseMatrix, B: SparseMatrix): number => {
  let cost = 0
  for (let k = 0; k < A.indices.length; k++) cost += B.starts[A.indices[k] + 1] - B.starts[A.indices[k]]
  return cost
}

export const product = (A: SparseMatrix, B: SparseMatrix): Work<SparseMatrix> =>
  build(A.rows, B.columns, (row, emit) => {
    for (let k = A.starts[row]; k < A.starts[row + 1]; k++) emitRow(B, A.indices[k], emit, A.re[k], A.im ? A.im[k] : 0)
  })

/** Entries that cancel to within rounding become 0, or the noise that is left would pass for invertible. */
export function* sum(terms: ReadonlyArray<SparseMatrix>): Work<SparseMatrix> {
  const M = yield* build(terms[0].rows, terms[0].columns, (row, emit) => {
    for (const term of terms) emitRow(term, row, emit)
  })
  const noise = new Float64Array(M.columns)
  const note: Emit = (column, re, im) => (noise[column] += 2 * Number.EPSILON * (Math.abs(re) + Math.abs(im)))
  yield* inSlices(M.rows, ENTRIES_PER_SLICE, (from, to) => {
    for (let row = from; row < to; row++) {
      for (const term of terms) emitRow(term, row, note)
      for (let k = M.starts[row]; k < M.starts[row + 1]; k++) {
        if (Math.abs(M.re[k]) + Math.abs(M.im?.[k] ?? 0) < noise[M.indices[k]]) {
          M.re[k] = 0
          if (M.im) M.im[k] = 0
        }
        noise[M.indices[k]] = 0
      }
    }
  })
  return M
}

export const kronecker = (A: SparseMatrix, B: SparseMatrix): Work<SparseMatrix> =>
  build(A.rows * B.rows, A.columns * B.columns, (row, emit) => {
    const outer = Math.floor(row / B.rows)
    for (let k = A.starts[outer]; k < A.starts[outer + 1]; k++) {
      emitRow(B, row % B.rows, emit, A.re[k], A.im ? A.im[k] : 0, A.indices[k] * B.columns)
    }
  })

/** The real matrix [[Re, −Im], [Im, Re]], which acts on the stacked planes as M acts on a complex vector. */
export const realForm = (M: SparseMatrix): Work<SparseMatrix> =>
  build(2 * M.rows, 2 * M.columns, (row, emit) => {
    const top = row < M.rows
    emitRow(M, row % M.rows, (column, re, im) => {
      emit(column, top ? re : im, 0)
      emit(column + M.columns, top ? -im : re, 0)
    })
  })

/** Whether each entry matches its mirror image to within `tolerance`, relative to their size. */
export function* isHermitian(M: SparseMatrix, tolerance: number): Work<boolean> {
  if (M.rows !== M.columns) return false
  const mirror = yield* adjoint(M)
  const difference = yield* build(M.rows, M.columns, (row, emit) => {
    emitRow(M, row, emit)
    emitRow(mirror, row, emit, -1)
  })
  // The entries of M come first in each row of the difference.
  for (let row = 0; row < M.rows; row++) {
    for (let k = difference.starts[row], own = M.starts[row]; k < difference.starts[row + 1]; k++, own++) {
      const size = own < M.starts[row + 1] ? Math.abs(M.re[own]) + Math.abs(M.im?.[own] ?? 0) : 0
      if (Math.abs(difference.re[k]) + Math.abs(difference.im?.[k] ?? 0) > tolerance * size) return false
    }
  }
  return true
}
