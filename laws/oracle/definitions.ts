/** The matrix of each transform, entry by entry from its definition. */
import type { Op, Vec } from "../../src/index.ts"
import { indicesOf, modulo, range, sizeOf } from "../shape.ts"
import * as Z from "./complex.ts"
import { lowPass } from "./daubechies.ts"
import * as M from "./matrix.ts"

type Axes = ReadonlyArray<number>

/** One matrix along each of some axes, and the identity along the others. */
export const along = (shape: Vec.Shape, axes: Axes, ofLength: (n: number) => M.Matrix): M.Matrix =>
  shape.map((n, axis) => (axes.includes(axis) ? ofLength(n) : M.identity(n))).reduce(M.kron, M.identity(1))

/** Values repeated to fill a shape, as one column. */
export const broadcast = (values: Vec.Vec, shape: Vec.Shape): M.Matrix => {
  const [own, indices, lead] = [M.fromVec(values), indicesOf(shape), shape.length - values.shape.length]
  return M.tabulate(indices.length, 1, (row) =>
    M.at(
      own,
      values.shape.reduce((flat, n, axis) => flat * n + (indices[row][lead + axis] % n), 0),
    ),
  )
}

export const fourier = (shape: Vec.Shape, axes: Axes, centered: boolean): M.Matrix =>
  along(shape, axes, (n) => {
    const origin = centered ? Math.floor(n / 2) : 0
    return M.tabulate(n, n, (k, j) => Z.polar(n ** -0.5, (-2 * Math.PI * modulo((k - origin) * (j - origin), n)) / n))
  })

/** exp(−2πi Σ k·(j − ⌊n/2⌋)/n) / √size, for each point k of the trajectory. */
export const nufft = (shape: Vec.Shape, trajectory: Vec.Vec): M.Matrix => {
  const [points, indices] = [M.fromVec(trajectory, shape.length), indicesOf(shape)]
  return M.tabulate(points.rows, indices.length, (row, column) => {
    const cycles = shape.reduce(
      (sum, n, axis) => sum + (M.at(points, row, axis).re * (indices[column][axis] - Math.floor(n / 2))) / n,
      0,
    )
    return Z.polar(indices.length ** -0.5, -2 * Math.PI * cycles)
  })
}

/** A band for each choice of sign in (xᵢ ± xᵢ₊₁)/2 along each axis, the first axis changing slowest. */
export const haarFrame = (shape: Vec.Shape, axes: Axes): M.Matrix => {
  const filter = (axis: number, sign: number): M.Matrix =>
    along(shape, [axis], (n) => M.tabulate(n, n, (i, j) => (Number(j === i) + sign * Number(j === (i + 1) % n)) / 2))
  return indicesOf(axes.map(() => 2))
    .map((bits) => M.multiply(...axes.map((axis, k) => filter(axis, bits[k] ? -1 : 1))))
    .reduce((A, B) => M.join(A, B, true, false))
}

export const difference = (shape: Vec.Shape, axis: number, boundary: Op.Boundary): M.Matrix =>
  along(shape, [axis], (n) => {
    const beyond = { dirichlet: n, neumann: n - 1, periodic: 0 }[boundary]
    return M.tabulate(n, n, (i, j) => Number(j === i) - Number(j === (i < n - 1 ? i + 1 : beyond)))
  })

export const gradient = (shape: Vec.Shape, axes: Axes, boundary: Op.Boundary): M.Matrix =>
  axes.map((axis) => difference(shape, axis, boundary)).reduce((A, B) => M.join(A, B, true, false))

export const laplacian = (shape: Vec.Shape): M.Matrix =>
  shape
    .map((_, axis) => along(shape, [axis], (n) => M.tabulate(n, n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0)))
    .reduce((A, B) => M.add(A, B))

export type Outside = NonNullable<Op.PadOptions["boundary"]>

/** The index within n entries that index j stands for, or NaN where it is a zero. */
const inside = (j: number, n: number, outside: Outside): number => {
  if (j >= 0 && j < n) return j
  if (outside === "zero") return NaN
  return outside === "periodic" ? modulo(j, n) : inside(j < 0 ? -1 - j : 2 * n - 1 - j, n, outside)
}

const flatIndex = (shape: Vec.Shape, index: ReadonlyArray<number>, outside: Outside): number =>
  shape.reduce((flat, n, axis) => flat * n + inside(index[axis], n, outside), 0)

const gathering = (shape: Vec.Shape, indices: ReadonlyArray<ReadonlyArray<number>>, outside: Outside): M.Matrix => {
  const sources = indices.map((index) => flatIndex(shape, index, outside))
  return M.tabulate(sources.length, sizeOf(shape), (row, column) => Number(sources[row] === column))
}

export const pad = (shape: Vec.Shape, before: Vec.Shape, after: Vec.Shape, outside: Outside): M.Matrix =>
  gathering(
    shape,
    indicesOf(shape.map((n, axis) => before[axis] + n + after[axis])).map((index) =>
      index.map((i, axis) => i - before[axis]),
    ),
    outside,
  )

export const patches = (shape: Vec.Shape, size: Vec.Shape, positions: ReadonlyArray<Vec.Shape>): M.Matrix =>
  gathering(
    shape,
    positions.flatMap((position) => indicesOf(size).map((index) => index.map((i, axis) => i + position[axis]))),
    "zero",
  )

export const dct = (shape: Vec.Shape, axes: Axes): M.Matrix =>
  along(shape, axes, (n) =>
    M.tabulate(
      n,
      n,
      (k, j) => Math.sqrt((k ? 2 : 1) / n) * Math.cos((Math.PI * modulo(k * (2 * j + 1), 4 * n)) / (2 * n)),
    ),
  )

/** Joseph's method: a ray crosses each row, or each column if it is flatter, and interpolates between the two pixels there. */
export const radon = ([rows, columns]: Vec.Shape, anglesDegrees: ReadonlyArray<number>, detectors: number): M.Matrix =>
  M.tabulate(anglesDegrees.length * detectors, rows * columns, (ray, pixel) => {
    const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
      wave((anglesDegrees[Math.floor(ray / detectors)] * Math.PI) / 180),
    )
    const t = (ray % detectors) - Math.floor(detectors / 2)
    const [x, y] = [(pixel % columns) - Math.floor(columns / 2), Math.floor(rows / 2) - Math.floor(pixel / columns)]
    const [miss, length] =
      Math.abs(cos) >= Math.abs(sin) ? [(t - y * sin) / cos - x, 1 / cos] : [(t - x * cos) / sin - y, 1 / sin]
    return Math.max(0, 1 - Math.abs(miss)) * Math.abs(length)
  })

/** yᵢ = Σₖ kernelₖ·xᵢ₋ₖ, with k counted from the kernel's middle. */
export const convolution = (shape: Vec.Shape, kernel: Vec.Vec, outside: Outside): M.Matrix => {
  const extent = [...range(shape.length - kernel.shape.length).map(() => 1), ...kernel.shape]
  const [taps, offsets, matrix] = [M.fromVec(kernel), indicesOf(extent), M.zeros(sizeOf(shape), sizeOf(shape))]
  indicesOf(shape).forEach((index, row) => {
    offsets.forEach((offset, tap) => {
      const source = index.map((i, axis) => i - offset[axis] + Math.floor(extent[axis] / 2))
      const column = flatIndex(shape, source, outside)
      if (Number.isNaN(column)) return
      matrix.re[row * matrix.columns + column] += taps.re[tap]
      matrix.im[row * matrix.columns + column] += taps.im[tap]
    })
  })
  return matrix
}

/** Low-pass rows, then high-pass rows, then an odd last sample as it is. */
const filterBank = (n: number, low: ReadonlyArray<number>): M.Matrix => {
  const half = Math.floor(n / 2)
  const bank = M.tabulate(n, n, (row, column) => Number(row === 2 * half && column === row))
  for (let i = 0; i < half; i++) {
    low.forEach((tap, t) => {
      const column = modulo(2 * i + t + 1 - low.length / 2, 2 * half)
      bank.re[i * n + column] += tap
      bank.re[(half + i) * n + column] += (-1) ** t * low[low.length - 1 - t]
    })
  }
  return bank
}

/** Each level transforms the corner that holds the last level's approximation. */
export const wavelet = (shape: Vec.Shape, axes: Axes, family: Op.WaveletFamily, levels: number): M.Matrix => {
  const low = lowPass(family === "haar" ? 1 : Number(family.slice(2)))
  const indices = indicesOf(shape)
  return range(levels).reduce((earlier, level) => {
    const corner = shape.map((n, axis) => (axes.includes(axis) ? Math.max(1, n >> level) : n))
    const step = along(corner, axes, (n) => filterBank(n, low))
    let count = 0
    const place = indices.map((index) => (index.every((i, axis) => i < corner[axis]) ? count++ : -1))
    const embedded = M.tabulate(indices.length, indices.length, (row, column) =>
      place[row] >= 0 && place[column] >= 0 ? M.at(step, place[row], place[column]) : Number(row === column),
    )
    return M.multiply(embedded, earlier)
  }, M.identity(indices.length))
}
