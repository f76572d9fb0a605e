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

const twoLongest = (shape: Shape): ReadonlyArray<number> =>
  allAxes(shape)
    .toSorted((a, b) => shape[b] - shape[a])
    .slice(0, 2)
    .sort((a, b) => a - b)

const largestFinite = (values: Float64Array): number => {
  let most = 0
  for (let i = 0; i < values.length; i++) if (values[i] > most && values[i] < Infinity) most = values[i]
  return most
}

/** Planes fill a nearly square grid in reading order, and share one gray scale. NaN is black. */
export const montage = (values: Vec, options: WriteOptions): Picture => {
  const volume = values.shape.length < 2 ? reshape(values, [1, values.re.length]) : values
  const { shape } = volume
  if (options.axes && checkAxes("Io.write", shape, options.axes).length !== 2) {
    check.reject("Io.write: axes", "two axes", options.axes)
  }
  const plane = options.axes?.map((axis) => (axis + shape.length) % shape.length) ?? twoLongest(shape)
  const magnitudes = transpose(abs(volume), [...allAxes(shape).filter((axis) => !plane.includes(axis)), ...plane]).re
  const white =
    options.white === undefined ? largestFinite(magnitudes) : check.positive("Io.write: white", options.white)

  const [rows, columns] = plane.map((axis) => shape[axis])
  const planes = magnitudes.length / (rows * columns)
  const across = Math.ceil(Math.sqrt(planes))
  const [width, height] = [across * columns, Math.ceil(planes / across) * rows]
  const pixels = new Uint8ClampedArray(width * height)
  for (let k = 0, from = 0; k < planes; k++) {
    const corner = Math.floor(k / across) * rows * width + (k % across) * columns
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++)
        pixels[corner + row * width + column] = (magnitudes[from++] / white) * 255
    }
  }
  return { width, height, data: new Uint8Array(pixels.buffer) }
}
