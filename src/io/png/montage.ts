/** Lays the planes of an array out as one gray picture. */
import { abs } from "../../vector/arithmetic.ts"
import { transpose } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { allAxes, checkAxes, type Shape } from "../../vector/shape.ts"
import { reshape, type Vec } from "../../vector/vec.ts"
import type { WriteOptions } from "../format.ts"

export interface Picture {
  readonly width: number
  readonly height: number
  readonly data: Uint8Array
}

export const twoLongest = (shape: Shape): ReadonlyArray<number> =>
  allAxes(shape)
    .toSorted((a, b) => shape[b] - shape[a])
    .slice(0, 2)
    .sort((a, b) => a - b)

const largestFinite = (values: Float64Array): number => {
  let most = 0
  for (let i = 0; i < values.length; i++) if (values[i] > most && values[i] < Infinity) most = values[i]
  return most
}

/** Values below this share of the largest are background that was masked out, and do not count. */
const EMPTY = 1e-4
const MOST_SAMPLES = 2 ** 18
const MOST_STRETCH = 16

export const highPercentile = (values: Float64Array, percent: number): number => {
  const [most, step] = [largestFinite(values), 2 * Math.floor(values.length / MOST_SAMPLES) + 1]
  const counted = values.filter((value, at) => at % step === 0 && value > EMPTY * most && value <= most).sort()
  return counted[Math.ceil(((counted.length - 1) * percent) / 100)] ?? most
}

const whiteOf = (magnitudes: Float64Array, { white, whitePercentile: percent }: WriteOptions): number => {
  if (white !== undefined) return check.positive("Io.write: white", white)
  if (percent === undefined) return largestFinite(magnitudes)
  return percent > 0 && percent <= 100
    ? highPercentile(magnitudes, percent)
    : check.reject("Io.write: whitePercentile", "above 0 and at most 100", percent)
}

/** The picture's rows and columns for those of a plane. Pixels are repeated along the axis on which they are longer. */
const stretched = (rows: number, columns: number, { pixelAspect = 1 }: WriteOptions): ReadonlyArray<number> =>
  [check.positive("Io.write: pixelAspect", pixelAspect), 1 / pixelAspect].map((factor, k) =>
    Math.round((k ? columns : rows) * Math.max(1, Math.min(MOST_STRETCH, factor))),
  )

/** Planes fill a nearly square grid in reading order, and share one gray scale. NaN is black. */
export const montage = (values: Vec, options: WriteOptions): Picture => {
  const volume = values.shape.length < 2 ? reshape(values, [1, values.re.length]) : values
  const { shape } = volume
  if (options.axes && checkAxes("Io.write", shape, options.axes).length !== 2) {
    check.reject("Io.write: axes", "two axes", options.axes)
  }
  const plane = options.axes?.map((axis) => (axis + shape.length) % shape.length) ?? twoLongest(shape)
  const magnitudes = transpose(abs(volume), [...allAxes(shape).filter((axis) => !plane.includes(axis)), ...plane]).re
  const white = whiteOf(magnitudes, options)

  const [ownRows, ownColumns] = plane.map((axis) => shape[axis])
  const [rows, columns] = stretched(ownRows, ownColumns, options)
  const planes = magnitudes.length / (ownRows * ownColumns)
  const across = Math.ceil(Math.sqrt(planes))
  const [width, height] = [across * columns, Math.ceil(planes / across) * rows]
  const pixels = new Uint8ClampedArray(width * height)
  for (let k = 0; k < planes; k++) {
    const corner = Math.floor(k / across) * rows * width + (k % across) * columns
    for (let row = 0; row < rows; row++) {
      const from = (k * ownRows + Math.floor(((row + 0.5) * ownRows) / rows)) * ownColumns
      for (let column = 0; column < columns; column++)
        pixels[corner + row * width + column] =
          (magnitudes[from + Math.floor(((column + 0.5) * ownColumns) / columns)] / white) * 255
    }
  }
  return { width, height, data: new Uint8Array(pixels.buffer) }
}
