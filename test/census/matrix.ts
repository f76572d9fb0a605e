/** The census's own arithmetic. A vector is { re, im }; a matrix is { columns, rows }, with rows of { at, re, im }. */
import { range } from "./draw.ts"

export const vector = (re, im = re.map(() => 0)) => ({ re, im })
export const moduli = ({ re, im }) => Array.from(re, (value, k) => Math.hypot(value, im[k]))
export const sum = (values) => values.reduce((total, value) => total + value, 0)
export const norm = (v) => Math.sqrt(sum(moduli(v).map((value) => value * value)))
export const scaled = ({ re, im }, factor) => {
  const times = (value, k) => value * (factor[k] ?? factor)
  return { re: re.map(times), im: im.map(times) }
}
export const plus = (u, v) => ({ re: u.re.map((a, k) => a + v.re[k]), im: u.im.map((a, k) => a + v.im[k]) })

export const fromDense = (re, im = undefined) => ({
  columns: re[0].length,
  rows: re.map((row, i) => ({ at: range(row.length), ...vector(row, im?.[i]) })),
})
export const diagonal = (values) => ({
  columns: values.length,
  rows: values.map((value, k) => ({ at: [k], ...vector([value]) })),
})
export const identity = (n) => diagonal(range(n, () => 1))
export const difference = (n, boundary) => ({
  columns: n,
  rows: range(n, (k) =>
    k < n - 1 ? { at: [k, k + 1], ...vector([1, -1]) } : { at: [k], ...vector([boundary === "neumann" ? 0 : 1]) },
  ),
})
export const rescaled = ({ columns, rows }, rowSizes, columnSizes) => ({
  columns,
  rows: rows.map((row, i) => ({
    at: row.at,
    ...scaled(
      row,
      row.at.map((j) => rowSizes[i] * columnSizes[j]),
    ),
  })),
})

/** The rows of a random matrix with orthonormal rows. */
export const orthonormal = (draw, count, length) => {
  const rows = []
  while (rows.length < count) {
    let row = range(length, draw.normal)
    for (const other of [...rows, ...rows]) {
      const shared = sum(row.map((value, k) => value * other[k]))
      row = row.map((value, k) => value - shared * other[k])
    }
    const size = Math.hypot(...row)
    rows.push(row.map((value) => value / size))
  }
  return rows
}

/** A sum of products that carries the rounding error of every step, which doubles its digits. */
class LongSum {
  high = 0
  low = 0
  add(a, b) {
    const [product, splitA, splitB] = [a * b, a * 134217729, b * 134217729]
    const a1 = splitA - (splitA - a)
    const b1 = splitB - (splitB - b)
    const total = this.high + product
    const taken = total - this.high
    this.low += a1 * b1 - product + a1 * (b - b1) + (a - a1) * b1 + (a - a1) * (b - b1)
    this.low += this.high - (total - taken) + (product - taken)
    this.high = total
  }
}

/** M(x − origin) − offset, summed in twice the working precision. */
export const times = ({ rows }, x, { origin, offset } = {}) => {
  const result = { re: [], im: [] }
  const parts = origin ? [x, scaled(origin, -1)] : [x]
  rows.forEach(({ at, re, im }, i) => {
    const [real, imaginary] = [new LongSum(), new LongSum()]
    for (const part of parts)
      for (let k = 0; k < at.length; k++) {
        real.add(re[k], part.re[at[k]])
        imaginary.add(re[k], part.im[at[k]])
        if (im[k] === 0) continue
        real.add(-im[k], part.im[at[k]])
        imaginary.add(im[k], part.re[at[k]])
      }
    real.add(-1, offset?.re[i] ?? 0)
    imaginary.add(-1, offset?.im[i] ?? 0)
    result.re.push(real.high + real.low)
    result.im.push(imaginary.high + imaginary.low)
  })
  return result
}

export const adjointTimes = ({ rows, columns }, y) => {
  const x = vector(range(columns, () => 0))
  rows.forEach(({ at, re, im }, i) =>
    at.forEach((j, k) => {
      x.re[j] += re[k] * y.re[i] + im[k] * y.im[i]
      x.im[j] += re[k] * y.im[i] - im[k] * y.re[i]
    }),
  )
  return x
}

/** |M|·sizes */
export const boundOf = ({ rows }, sizes) =>
  rows.map(({ at, re, im }) => at.reduce((total, j, k) => total + Math.sqrt(re[k] ** 2 + im[k] ** 2) * sizes[j], 0))
