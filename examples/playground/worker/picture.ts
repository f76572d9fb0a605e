import { Vec } from "schur"
import type { Picture } from "../protocol.ts"

export const magnitudes = (x: Vec.Vec): Float64Array => Vec.toArrays(Vec.abs(x)).re

/** Just below the peak, so that a few bright pixels do not darken the rest. */
export const whiteOf = (image: Vec.Vec): number => {
  const sorted = magnitudes(image).sort()
  return sorted[Math.floor(0.998 * sorted.length)] || sorted[sorted.length - 1] || 1
}

export const pictureOf = (image: Vec.Vec, white: number): Picture => {
  const [height, width] = image.shape
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255)
  magnitudes(image).forEach((value, k) => {
    rgba[4 * k] = rgba[4 * k + 1] = rgba[4 * k + 2] = (255 * value) / white
  })
  return { width, height, rgba }
}
