/** A constant in k-space, as a receiver adds it. It would be one bright pixel in the middle of the image. */
import { broadcast } from "../../vector/arithmetic.ts"
import { sizeOf } from "../../vector/shape.ts"
import { median } from "../../vector/statistics.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { cellsOf } from "../scan/cells.ts"
import { brief, type Ledger } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"

const LEAST_LENGTH = 16
const LEAST_TILES = 8
/** The square of an offset over its variance. Tiles of noise pass this once in 10⁸ times. */
const SIGNIFICANT = 40
/** Unless some tile varies this many times as much as most do, there is no other signal, and the constant is the image of a point. */
const ECHO = 2

interface Tile {
  readonly re: number
  readonly im: number
  readonly count: number
  readonly energy: number
}

/** The mean that all tiles of k-space agree on. Signal has another mean in each, and most where it varies most. */
const commonMean = (tiles: ReadonlyArray<Tile>): readonly [number, number] | undefined => {
  if (tiles.length < LEAST_TILES) return undefined
  const variances = tiles.map(({ re, im, count, energy }) =>
    Math.max(energy / count - re * re - im * im, (1e-12 * energy) / count),
  )
  if (Math.max(...variances) < ECHO * median(variances)) return undefined
  const weights = tiles.map(({ count }, k) => count / variances[k])
  const sum = (term: (tile: Tile, weight: number) => number): number =>
    tiles.reduce((total, tile, k) => total + term(tile, weights[k]), 0)
  const total = sum((_, weight) => weight)
  const [re, im] = [sum((tile, weight) => weight * tile.re) / total, sum((tile, weight) => weight * tile.im) / total]
  const scatter = sum((tile, weight) => weight * ((tile.re - re) ** 2 + (tile.im - im) ** 2)) / (tiles.length - 1)
  return (re * re + im * im) * total > SIGNIFICANT * Math.max(1, scatter) ? [re, im] : undefined
}

/** Each coil and image has its own. */
export const withoutOffset = (scan: Scan, ledger: Ledger): Scan => {
  const { data, shape, axes, mask } = scan
  const long = axes.filter((axis) => shape[axis] >= LEAST_LENGTH)
  if (!ledger.allows("offset") || long.length === 0) return scan
  const side = [16, 4, 3][Math.min(3, long.length) - 1]
  const counts = shape.map((n, axis) => (long.includes(axis) ? side : axes.includes(axis) ? 1 : n))
  const images = shape.map((n, axis) => (axes.includes(axis) ? 1 : n))
  const [tileOf, imageOfTile, measured] = [cellsOf(shape, counts), cellsOf(counts, images), broadcast(mask, shape).re]
  const [size, imaginary] = [sizeOf(shape), data.im ?? allocate(data.re.length)]
  let mended: { readonly re: Float64Array; readonly im: Float64Array } | undefined
  let largest = 0
  for (let first = 0; first < data.re.length; first += size) {
    const sums = allocate(4 * imageOfTile.length)
    for (let at = 0; at < size; at++) {
      const re = data.re[first + at]
      const im = imaginary[first + at]
      const tile = 4 * tileOf[at]
      sums[tile] += re
      sums[tile + 1] += im
      sums[tile + 2] += measured[at]
      sums[tile + 3] += re * re + im * im
    }
    const tiles = Array.from({ length: sizeOf(images) }, (): Array<Tile> => [])
    imageOfTile.forEach((image, tile) => {
      const [re, im, count, energy] = sums.subarray(4 * tile, 4 * tile + 4)
      if (count >= 8 && energy > 0) tiles[image].push({ re: re / count, im: im / count, count, energy })
    })
    const offsets = tiles.map(commonMean)
    if (!offsets.some(Boolean)) continue
    mended ??= { re: data.re.slice(), im: imaginary.slice() }
    for (const offset of offsets) largest = Math.max(largest, Math.hypot(...(offset ?? [0])))
    for (let at = 0; at < size; at++) {
      const offset = offsets[imageOfTile[tileOf[at]]]
      if (!offset || !measured[at]) continue
      mended.re[first + at] -= offset[0]
      mended.im[first + at] -= offset[1]
    }
  }
  if (!mended) return scan
  ledger.note("offset", `A constant offset of up to ${brief(largest)} was taken out of k-space.`)
  return { ...scan, data: new Vec(data.shape, mended.re, mended.im) }
}
