/**
 * How close an image is to the truth.
 *
 * @module
 */
import { abs, norm, scalar, subtract } from "./arithmetic.ts"
import * as check from "./check.ts"
import { ShapeError } from "./errors.ts"
import { axisView, type Shape, showShape } from "./shape.ts"
import { mean } from "./statistics.ts"
import { checkFinite, checkSameShape, type Vec } from "./vec.ts"

const WINDOW = 7

const checkPair = (owner: string, image: Vec, truth: Vec): void =>
  void checkSameShape(
    `${owner}: the image`,
    checkFinite(`${owner}: the image`, image),
    checkFinite(`${owner}: the truth`, truth).shape,
    "that of the truth",
  )

/** 10·log₁₀(variance of the truth / mean squared error), in decibels. Infinite for a perfect image. */
export const snr = (image: Vec, truth: Vec): number => {
  checkPair("Quality.snr", image, truth)
  const error = norm(subtract(image, truth))
  return error === 0
    ? Infinity
    : 20 * Math.log10(norm(subtract(truth, scalar({ re: mean(truth.re), im: truth.im ? mean(truth.im) : 0 }))) / error)
}

/** The mean over every window that fits inside the array. */
const windowMeans = (values: Float64Array, shape: Shape): Float64Array =>
  shape.reduce((input, _, axis) => {
    const { outer, length, inner } = axisView(
      shape.map((n, other) => (other < axis ? n - WINDOW + 1 : n)),
      axis,
    )
    const block = (length - WINDOW + 1) * inner
    return new Float64Array(outer * block).map((_, at) => {
      const start = Math.floor(at / block) * length * inner + (at % block)
      let sum = 0
      for (let k = 0; k < WINDOW; k++) sum += input[start + k * inner]
      return sum / WINDOW
    })
  }, values)

/**
 * The mean structural similarity, with scikit-image's defaults: uniform windows of 7 entries along each axis.
 * If either image is complex, magnitudes are compared. `range` is the span of the truth's values by default.
 */
export const ssim = (image: Vec, truth: Vec, options: { readonly range?: number } = {}): number => {
  checkPair("Quality.ssim", image, truth)
  const shape = truth.shape.filter((n) => n !== 1)
  if (shape.length === 0 || shape.some((n) => n < WINDOW)) {
    throw new ShapeError({
      message: `Quality.ssim needs at least ${WINDOW} entries along each axis, but the shape is ${showShape(truth.shape)}.`,
      found: truth.shape,
    })
  }
  const [x, y] = [image, truth].map((v) => (image.im || truth.im ? abs(v) : v).re)
  const span = y.reduce((a, b) => Math.max(a, b)) - y.reduce((a, b) => Math.min(a, b))
  const range = check.positive("Quality.ssim: range", check.knownKeys("Quality.ssim", options, ["range"]).range ?? span)
  const product = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value * b[i])
  const [mx, my, xx, yy, xy] = [x, y, product(x, x), product(y, y), product(x, y)].map((values) =>
    windowMeans(values, shape),
  )
  const [c1, c2, unbias] = [(0.01 * range) ** 2, (0.03 * range) ** 2, 1 / (1 - WINDOW ** -shape.length)]
  return mean(
    mx.map((a, i) => {
      const b = my[i]
      const [covariance, variances] = [unbias * (xy[i] - a * b), unbias * (xx[i] - a * a + yy[i] - b * b)]
      return ((2 * a * b + c1) * (2 * covariance + c2)) / ((a * a + b * b + c1) * (variances + c2))
    }),
  )
}
