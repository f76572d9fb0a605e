/** Tables for the gridding kernels, with the exponential of a semicircle as the kernel, on a grid twice as fine as needed. */
import { type Shape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { allocate } from "../../vector/vec.ts"
import { entrywise, type Plan, type Run } from "../machine/plan.ts"
import { inSlices, type Work } from "../machine/work.ts"

const STRIPES = 16
const SLICE = 2 ** 14
/** The kernel's exponent, for each cell of its width. */
const SHARPNESS = 2.3

/** The largest relative error of one axis, over all pixels and offsets, for each width from 3 to 15. */
const ERRORS = [
  2.8e-2, 3.7e-3, 3.9e-4, 3.2e-5, 2.8e-6, 4e-7, 5.3e-8, 7.4e-9, 8.5e-10, 7.9e-11, 7.4e-12, 9.6e-13, 1.4e-13,
]

/** The errors of the axes add up. */
export const kernelWidth = (accuracy: number, axes: number): number =>
  3 + ERRORS.filter((error) => axes * error > accuracy).length

const kernel = (width: number, distance: number): number =>
  Math.exp(SHARPNESS * width * (Math.sqrt(Math.max(0, 1 - ((2 * distance) / width) ** 2)) - 1))

/** The kernel's Fourier transform at a frequency in cycles per cell. The substitution of a sine makes the integrand smooth. */
export const kernelTransform = (width: number, frequency: number): number => {
  const nodes = 48
  let sum = 0
  for (let k = 0; k < nodes; k++) {
    const angle = (Math.PI * (k + 0.5)) / (2 * nodes)
    const distance = (width / 2) * Math.sin(angle)
    sum += kernel(width, distance) * Math.cos(2 * Math.PI * frequency * distance) * Math.cos(angle)
  }
  return (sum * width * Math.PI) / (2 * nodes)
}

export interface Scatter {
  /** One to three lengths. */
  readonly grid: Shape
  readonly count: number
  readonly width: number
  /** A point's position along an axis, in cells. */
  readonly position: (point: number, axis: number) => number
}

const wrap = (cell: number, n: number): number => cell - n * Math.floor(cell / n)

/** A stable counting sort: the indices in the order of their keys, and where each key starts. */
const sortedBy = (keys: Int32Array, count: number): { bounds: Int32Array; order: Int32Array } => {
  const bounds = new Int32Array(count + 1)
  for (let k = 0; k < keys.length; k++) bounds[keys[k] + 1]++
  for (let key = 0; key < count; key++) bounds[key + 1] += bounds[key]
  const [next, order] = [bounds.slice(), new Int32Array(keys.length)]
  for (let k = 0; k < keys.length; k++) order[next[keys[k]]++] = k
  return { bounds, order }
}

/** What the kernels need to know of the points, in any plan. They always see three axes; a missing one has one cell and the weight 1. */
export interface GriddingTables extends Omit<Scatter, "position"> {
  readonly widths: ReadonlyArray<number>
  /** The byte offset of each cell along each axis, and each point's three starts in that list. */
  readonly offsets: ReadonlyArray<number>
  readonly starts: Int32Array
  /** From each point to its first cell, along each axis. */
  readonly distances: ReadonlyArray<Float64Array>
  /** The points in the order of the grid's rows, for the cache. */
  readonly order: Int32Array
  /** The points that reach each stripe of `height` rows, from its bound on. */
  readonly bounds: ReadonlyArray<number>
  readonly members: Int32Array
  readonly height: number
}

export function* griddingTables({ grid, count, width, position }: Scatter): Work<GriddingTables> {
  const axes = [0, grid.length === 3 ? 1 : -1, grid.length > 1 ? grid.length - 1 : -1]
  const [lengths, widths] = [axes.map((axis) => grid[axis] ?? 1), axes.map((axis) => (axis < 0 ? 1 : width))]
  const strides = stridesOf(lengths)
  const offsets = lengths.map((n, k) => Array.from({ length: n + width }, (_, cell) => 16 * strides[k] * (cell % n)))
  const bases = [0, offsets[0].length, offsets[0].length + offsets[1].length]

  const rows = new Int32Array(count)
  for (let point = 0; point < count; point++) rows[point] = wrap(Math.ceil(position(point, 0) - width / 2), grid[0])
  const { bounds: rowStarts, order } = sortedBy(rows, grid[0])
  yield
  const [starts, distances] = [new Int32Array(3 * count), axes.map(() => allocate(count))]
  for (const [k, axis] of axes.entries()) {
    const [base, length, own] = [bases[k], lengths[k], distances[k]]
    yield* inSlices(count, SLICE, (from, to) => {
      for (let point = from; point < to; point++) {
        const at = axis < 0 ? 0 : position(order[point], axis)
        const cell = axis < 0 ? 0 : Math.ceil(at - width / 2)
        starts[3 * point + k] = base + wrap(cell, length)
        own[point] = cell - at
      }
    })
  }

  // A stripe is reached by the points that start in it, or in the rows just before it.
  const height = Math.max(2 * width, Math.ceil(grid[0] / STRIPES))
  const [bounds, items] = [[0], new Int32Array(3 * count)]
  let filled = 0
  for (let first = 0; first < grid[0]; first += height) {
    const end = Math.min(grid[0], first + height)
    for (let row = Math.max(first - width + 1, end - grid[0]); row < end; row++) {
      const own = wrap(row, grid[0])
      for (let point = rowStarts[own]; point < rowStarts[own + 1]; point++) items[filled++] = point
    }
    bounds.push(filled)
  }
  const members = items.slice(0, filled)
  return { grid, count, width, widths, offsets: offsets.flat(), starts, distances, order, bounds, members, height }
}

export function* compileGridding(
  plan: Plan,
  given: GriddingTables,
): Work<{ readonly forward: Run; readonly adjoint: Run }> {
  const { grid, count, width, widths, bounds } = given
  const [size, stripes, perPoint] = [sizeOf(grid), bounds.length - 1, widths[0] + widths[1] + widths[2]]
  const [samples, sums] = [plan.arena.allocate(16 * size, false), plan.arena.allocate(16 * size, true)]
  const weights = plan.arena.allocate(count * perPoint * plan.entryBytes, false)
  const distances = plan.arena.allocate(8 * SLICE, false)
  for (let k = 0, first = 0; k < 3; first += widths[k++]) {
    yield* inSlices(count, SLICE, (from, to) => {
      plan.doubles(distances, SLICE).set(given.distances[k].subarray(from, to))
      const job = { items: to - from, cost: 40 * (to - from) * widths[k] }
      const own = weights + (from * perPoint + first) * plan.entryBytes
      plan.call("kernelWeights", job, widths[k], SHARPNESS * width, distances, perPoint, own)
    })
  }
  const [starts, offsets, order] = [given.starts, given.offsets, given.order].map((list) => plan.storeIntegers(list))
  const tables = [widths[0], widths[1], widths[2], starts, weights, offsets, order] as const
  const stripeBytes = (16 * given.height * size) / grid[0]
  const lists = [plan.storeIntegers(bounds), plan.storeIntegers(given.members), stripeBytes] as const
  const cost = 8 * count * sizeOf(widths)
  return {
    forward: (x, y) => {
      plan.call("packPairs", entrywise(size), size, x.re, x.im, samples)
      plan.call("sampleGrid", { items: count, cost }, ...tables, samples, y.re, y.im)
    },
    adjoint: (y, x) => {
      plan.call("spreadOnGrid", { items: stripes, cost }, ...tables, ...lists, sums, y.re, y.im)
      plan.call("unpackPairs", entrywise(size), size, sums, 1, 1, x.re, x.im)
    },
  }
}
