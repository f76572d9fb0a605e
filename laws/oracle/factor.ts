/** Inverses, norms and singular values by the textbook methods. */
import { range } from "../shape.ts"
import * as Z from "./complex.ts"
import * as M from "./matrix.ts"

/** Gauss–Jordan elimination with partial pivoting. A singular matrix gives huge entries, or NaN. */
export const inverse = (A: M.Matrix): M.Matrix => {
  const n = A.rows
  const table = M.join(A, M.identity(n), false, true)
  const { re, im, columns } = table
  const order = range(n)
  for (let k = 0; k < n; k++) {
    const size = (place: number): number => Z.abs(M.at(table, order[place], k))
    let best = k
    for (let place = k + 1; place < n; place++) if (size(place) > size(best)) best = place
    ;[order[k], order[best]] = [order[best], order[k]]
    for (let row = 0; row < n; row++) {
      if (row === order[k]) continue
      const factor = Z.divide(M.at(table, row, k), M.at(table, order[k], k))
      for (let to = row * columns + k, from = order[k] * columns + k; to < (row + 1) * columns; to++, from++) {
        re[to] -= factor.re * re[from] - factor.im * im[from]
        im[to] -= factor.re * im[from] + factor.im * re[from]
      }
    }
  }
  return M.tabulate(n, n, (k, column) => Z.divide(M.at(table, order[k], n + column), M.at(table, order[k], k)))
}

/** The largest singular value by a few power steps: close enough for a tolerance. */
export const spectralNorm = (A: M.Matrix): number => {
  const frobenius = M.norm(A)
  if (!(frobenius > 0 && frobenius < Infinity)) return frobenius
  const mirror = M.adjoint(A)
  let x = M.tabulate(A.columns, 1, (k) => Z.polar(1, (k + 1) ** 2))
  let estimate = 0
  for (let step = 0; step < 5; step++) {
    x = M.multiply(step % 2 ? mirror : A, M.scale(x, 1 / M.norm(x)))
    estimate = M.norm(x)
  }
  return Math.max(estimate || 0, frobenius / Math.sqrt(Math.min(A.rows, A.columns)))
}

/** One for each row or column, whichever are fewer, in falling order. Jacobi's method: rotate rows until they are orthogonal. */
export const singularValues = (A: M.Matrix): Array<number> => {
  const { rows, columns, re, im } = A.rows <= A.columns ? M.scale(A, 1) : M.adjoint(A)
  const negligible = (Number.EPSILON ** 2 * M.norm(A)) ** 2
  const rotate = (p: number, q: number): boolean => {
    let pp = 0
    let qq = 0
    let real = 0
    let imaginary = 0
    for (let i = p * columns, j = q * columns; i < (p + 1) * columns; i++, j++) {
      pp += re[i] * re[i] + im[i] * im[i]
      qq += re[j] * re[j] + im[j] * im[j]
      real += re[i] * re[j] + im[i] * im[j]
      imaginary += re[i] * im[j] - im[i] * re[j]
    }
    const overlap = Math.hypot(real, imaginary)
    if (Math.min(pp, qq) <= negligible || overlap <= 4 * Number.EPSILON * Math.sqrt(pp) * Math.sqrt(qq)) return false
    const angle = Math.atan((2 * overlap) / (qq - pp)) / 2
    const c = Math.cos(angle)
    const s = Math.sin(angle)
    for (let i = p * columns, j = q * columns; i < (p + 1) * columns; i++, j++) {
      // Row q is first turned in phase, so that its product with row p is real.
      const turnedRe = (re[j] * real + im[j] * imaginary) / overlap
      const turnedIm = (im[j] * real - re[j] * imaginary) / overlap
      re[j] = s * re[i] + c * turnedRe
      im[j] = s * im[i] + c * turnedIm
      re[i] = c * re[i] - s * turnedRe
      im[i] = c * im[i] - s * turnedIm
    }
    return true
  }
  for (let sweep = 0, moved = true; moved && sweep < 40; sweep++) {
    moved = false
    for (let p = 0; p < rows; p++) for (let q = p + 1; q < rows; q++) moved = rotate(p, q) || moved
  }
  const line = (plane: Float64Array, row: number): Float64Array => plane.subarray(row * columns, (row + 1) * columns)
  return range(rows)
    .map((row) => M.norm({ rows: 1, columns, re: line(re, row), im: line(im, row) }))
    .sort((a, b) => b - a)
}

/** The least and the greatest singular value: for a positive definite matrix, its extreme eigenvalues. */
export const extremes = (A: M.Matrix): { readonly least: number; readonly most: number } => {
  const values = singularValues(A)
  return { least: values.at(-1)!, most: values[0] }
}

/** The part of x that is orthogonal to some orthonormal columns. The second pass removes what rounding left. */
export const orthogonalized = (x: M.Matrix, basis: ReadonlyArray<M.Matrix>): M.Matrix =>
  [...basis, ...basis].reduce((rest, q) => M.add(rest, M.scale(q, M.dot(q, rest)), -1), x)
