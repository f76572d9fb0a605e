import { abs, conjugate, multiply } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { checkAxis, stridesOf } from "../../vector/shape.ts"
import { quantile } from "../../vector/statistics.ts"
import { checkFinite, checkSameShape, Vec } from "../../vector/vec.ts"
import { fitPolynomial } from "./polynomial.ts"

export interface PairOptions {
  /** How much later the second scan's readout is. The off-resonance must stay within ±1 / (2·shift). */
  readonly shiftSeconds: number
  readonly readoutAxis: number
  readonly dwellSeconds: number
  /** Of the polynomial that is fitted; 2 by default. */
  readonly degree?: number
}

/**
 * The off-resonance in Hz at every pixel, from the plain images of two scans whose readouts are shifted in time.
 * It is a smooth fit to their phase difference where there is signal, placed where that signal truly came from.
 */
export const fieldFromPair = (first: Vec, second: Vec, options: PairOptions): Vec => {
  const owner = "Mri.fieldFromPair"
  const {
    shiftSeconds,
    dwellSeconds,
    degree = 2,
  } = check.knownKeys(owner, options, ["shiftSeconds", "readoutAxis", "dwellSeconds", "degree"])
  const { shape } = checkFinite(`${owner}: the first image`, first)
  checkSameShape(
    `${owner}: the second image`,
    checkFinite(`${owner}: the second image`, second),
    shape,
    "that of the first",
  )
  if (check.finite(`${owner}: shiftSeconds`, shiftSeconds) === 0)
    check.reject(`${owner}: shiftSeconds`, "other than 0", 0)
  check.integer(`${owner}: degree`, degree, 0, 8)
  const axis = checkAxis(`${owner}: readoutAxis`, shape, options.readoutAxis)
  const pixelsPerHertz = check.positive(`${owner}: dwellSeconds`, dwellSeconds) * shape[axis]

  const product = multiply(second, conjugate(first))
  const power = abs(product).re
  const [strides, threshold] = [stridesOf(shape), quantile(power, 0.998) / 5]
  const indexOf = (flat: number): Array<number> => strides.map((stride, k) => Math.floor(flat / stride) % shape[k])
  const seen = [...power.keys()]
    .filter((flat) => power[flat] > threshold)
    .map((flat) => ({
      at: indexOf(flat),
      value: -Math.atan2(product.im?.[flat] ?? 0, product.re[flat]) / (2 * Math.PI * shiftSeconds),
      precision: Math.sqrt(power[flat]),
    }))
  const apparent = fitPolynomial(owner, seen, degree)
  const field = fitPolynomial(
    owner,
    seen.map((sample) => ({
      ...sample,
      at: sample.at.with(axis, sample.at[axis] - pixelsPerHertz * apparent(sample.at)),
    })),
    degree,
  )
  return new Vec(
    shape,
    power.map((_, flat) => field(indexOf(flat))),
  )
}
