/** Tables for the gridding kernels, with the exponential of a semicircle as the kernel, on a grid twice as fine as needed. */
import { type Shape, sizeOf, stridesOf } from "../vector/shape.ts"
import { entrywise, type Plan, type Run } from "./plan.ts"
import { inSlices, type Work } from "./work.ts"

const STRIPES = 16

/** The largest relative error of one axis, over all pixels and offsets, for each width from 3 to 15. */
const ERRORS = [
  2.8e-2, 3.7e-3, 3.9e-4, 3.2e-5, 2.8e-6, 4e-7, 5.3e-8, 7.4e-9, 8.5e-10, 7.9e-11, 7.4e-12, 9.6e-13, 1.4e-13,
]

/** The errors of the axes add up. */
export const kernelWidth = (accuracy: number, axes: number): number =>
  3 + ERRORS.filter((error) => axes * error > accuracy).length

const kernel = (width: number, distance: number): number =>
  Math.exp(2.3 * width * (Math.sqrt(Math.max(0, 1 - ((2 * distance) / width) ** 2)) - 1))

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

/** A stable counting sort, in which an item may have several keys. */
const bucketed = (
  count: number,
  buckets: number,
  eachKey: (item: number, visit: (key: number) => void) => void,
): { bounds: Int32Array; items: Int32Array } => {
  const bounds = new Int32Array(buckets + 1)
  const tally = (key: number): void => void bounds[key + 1]++
  for (let item = 0; item < count; item++) eachKey(item, tally)
  for (let key = 0; key < buckets; key++) bounds[key + 1] += bounds[key]
  const [next, items] = [bounds.slice(), new Int32Array(bounds[buckets])]
  let item = 0
  const place = (key: number): void => void (items[next[key]++] = item)
  for (; item < count; item++) eachKey(item, place)
  return { bounds, items }
}

export function* compileGridding(
  plan: Plan,
  { grid, count, width, position }: Scatter,
): Work<{ readonly forward: Run; readonly adjoint: Run }> {
  // The kernels always see three axes; the missing ones have one cell and the weight 1.
  const axes = [0, grid.length === 3 ? 1 : -1, grid.length > 1 ? grid.length - 1 : -1]
  const [lengths, widths] = [axes.map((axis) => grid[axis] ?? 1), axes.map((axis) => (axis < 0 ? 1 : width))]
  const strides = stridesOf(lengths)
  const offsets = lengths.map((n, k) => Array.from({ length: n + width }, (_, cell) => 16 * strides[k] * (cell % n)))
  const bases = [0, offsets[0].length, offsets[0].length + offsets[1].length]
  const firstCell = (point: number, axis: number): number => Math.ceil(position(point, axis) - width / 2)
  const wrap = (cell: number, n: number): number => cell - n * Math.floor(cell / n)

  const size = sizeOf(grid)
  const [samples, sums] = [plan.arena.allocate(16 * size, false), plan.arena.allocate(16 * size, true)]
  // Neighbors in the grid are visited together, for the cache.
  const order = bucketed(count, grid[0], (point, visit) => visit(wrap(firstCell(point, 0), grid[0]))).items
  yield
  const perPoint = widths[0] + widths[1] + widths[2]
  const [starts, weights] = [new Int32Array(3 * count), plan.arena.allocate(count * perPoint * plan.entryBytes, false)]
  yield* inSlices(count, 4096, (from, to) => {
    const values = plan.reals(weights, count * perPoint)
    for (let point = from, at = from * perPoint; point < to; point++) {
      for (let k = 0; k < 3; k++) {
        const cell = axes[k] < 0 ? 0 : firstCell(order[point], axes[k])
        const distance = axes[k] < 0 ? 0 : cell - position(order[point], axes[k])
        starts[3 * point + k] = bases[k] + wrap(cell, lengths[k])
        for (let tap = 0; tap < widths[k]; tap++) values[at++] = axes[k] < 0 ? 1 : kernel(width, distance + tap)
      }
    }
  })
  const height = Math.max(2 * width, Math.ceil(grid[0] / STRIPES))
  const stripes = Math.ceil(grid[0] / height)
  const { bounds, items } = bucketed(count, stripes, (point, visit) => {
    for (let tap = 0, seen = 0; tap < width; tap++) {
      const stripe = Math.floor(((starts[3 * point] + tap) % grid[0]) / height)
      if (!(seen & (1 << stripe))) visit(stripe)
      seen |= 1 << stripe
    }
  })

  const tables = [
    widths[0],
    widths[1],
    widths[2],
    plan.storeIntegers(starts),
    weights,
    plan.storeIntegers(offsets.flat()),
    plan.storeIntegers(order),
  ] as const
  const lists = [plan.storeIntegers(bounds), plan.storeIntegers(items), 16 * height * strides[0]] as const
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
