/** Plain dense complex matrices. The oracle shares no arithmetic with the library that it judges. */
import { Vec } from "../../src/index.ts"
import { sizeOf } from "../shape.ts"
import * as Z from "./complex.ts"

export interface Matrix {
  readonly rows: number
  readonly columns: number
  readonly re: Float64Array
  readonly im: Float64Array
}

export const zeros = (rows: number, columns: number): Matrix => ({
  rows,
  columns,
  re: new Float64Array(rows * columns),
  im: new Float64Array(rows * columns),
})

export const tabulate = (
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number | Z.Complex,
): Matrix => {
  const M = zeros(rows, columns)
  for (let row = 0, k = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, k++) {
      const z = entry(row, column)
      if (typeof z === "number") M.re[k] = z
      else {
        M.re[k] = z.re
        M.im[k] = z.im
      }
    }
  }
  return M
}

export const at = (M: Matrix, row: number, column = 0): Z.Complex => ({
  re: M.re[row * M.columns + column],
  im: M.im[row * M.columns + column],
})

export const identity = (size: number): Matrix => tabulate(size, size, (row, column) => Number(row === column))

export const diagonal = (entries: Matrix): Matrix =>
  tabulate(entries.rows, entries.rows, (row, column) => (row === column ? at(entries, row) : 0))

/** The entries of a vector, as one column unless a number of columns is given. */
export const fromVec = (v: Vec.Vec, columns = 1): Matrix => {
  const { re, im } = Vec.toArrays(v)
  return { rows: sizeOf(v.shape) / columns, columns, re, im }
}

export const isReal = (M: Matrix): boolean => M.im.every((im) => im === 0)

export const toVec = (M: Matrix, shape: Vec.Shape = [M.rows, M.columns]): Vec.Vec =>
  isReal(M) ? Vec.real(M.re, shape) : Vec.complex(M.re, M.im, shape)

export const adjoint = (M: Matrix): Matrix =>
  tabulate(M.columns, M.rows, (row, column) => Z.conjugate(at(M, column, row)))

/** A + factor·B */
export const add = (A: Matrix, B: Matrix, factor: number | Z.Complex = 1): Matrix => {
  const { re, im } = Z.of(factor)
  const sum = zeros(A.rows, A.columns)
  for (let k = 0; k < sum.re.length; k++) {
    sum.re[k] = A.re[k] + (re * B.re[k] - im * B.im[k])
    sum.im[k] = A.im[k] + (re * B.im[k] + im * B.re[k])
  }
  return sum
}

export const scale = (M: Matrix, factor: number | Z.Complex): Matrix => add(zeros(M.rows, M.columns), M, factor)

const times = (A: Matrix, B: Matrix): Matrix => {
  const width = B.columns
  const P = zeros(A.rows, width)
  for (let row = 0; row < A.rows; row++) {
    for (let k = 0; k < A.columns; k++) {
      const re = A.re[row * A.columns + k]
      const im = A.im[row * A.columns + k]
      if (re === 0 && im === 0) continue
      for (let column = 0; column < width; column++) {
        P.re[row * width + column] += re * B.re[k * width + column] - im * B.im[k * width + column]
        P.im[row * width + column] += re * B.im[k * width + column] + im * B.re[k * width + column]
      }
    }
  }
  return P
}

export const multiply = (...factors: ReadonlyArray<Matrix>): Matrix => factors.reduceRight((B, A) => times(A, B))

export const kron = (A: Matrix, B: Matrix): Matrix =>
  tabulate(A.rows * B.rows, A.columns * B.columns, (row, column) =>
    Z.multiply(
      at(A, Math.floor(row / B.rows), Math.floor(column / B.columns)),
      at(B, row % B.rows, column % B.columns),
    ),
  )

/** B below A, to its right, or both. */
export const join = (A: Matrix, B: Matrix, below: boolean, right: boolean): Matrix => {
  const [top, left] = [below ? A.rows : 0, right ? A.columns : 0]
  return tabulate(top + B.rows, left + B.columns, (row, column) => {
    if (row < A.rows && column < A.columns) return at(A, row, column)
    return row >= top && column >= left ? at(B, row - top, column - left) : 0
  })
}

/** xᴴy, over all entries. */
export const dot = (x: Matrix, y: Matrix): Z.Complex => {
  let re = 0
  let im = 0
  for (let k = 0; k < x.re.length; k++) {
    re += x.re[k] * y.re[k] + x.im[k] * y.im[k]
    im += x.re[k] * y.im[k] - x.im[k] * y.re[k]
  }
  return { re, im }
}

/** The Frobenius norm. Where squares would vanish or overflow, any defect would pass, so it changes units there. */
export const norm = (M: Matrix): number => {
  const plain = Math.sqrt(dot(M, M).re)
  if (plain > 1e-140 && plain < 1e140) return plain
  const unit = plain < 1 ? 2 ** -600 : 2 ** 600
  const scaled = { ...M, re: M.re.map((re) => re / unit), im: M.im.map((im) => im / unit) }
  return unit * Math.sqrt(dot(scaled, scaled).re)
}

export const distance = (A: Matrix, B: Matrix): number => norm(add(A, B, -1))

/** √(xᴴMx), for a positive semidefinite M. */
export const energy = (M: Matrix, x: Matrix): number => Math.sqrt(Math.max(0, dot(x, times(M, x)).re))
