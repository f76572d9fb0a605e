/** Daubechies' filters, derived here so that a misprint in the library's table would show. */
import { range } from "../shape.ts"
import * as Z from "./complex.ts"

const ONE = Z.of(1)

/** The Durand–Kerner iteration, for coefficients in rising order. */
const rootsOf = (coefficients: ReadonlyArray<number>): Array<Z.Complex> => {
  const roots = range(coefficients.length - 1).map((k) => Z.polar(0.5, 0.4 + (2 * Math.PI * k) / coefficients.length))
  for (let sweep = 0; sweep < 200; sweep++) {
    roots.forEach((root, k) => {
      const value = coefficients.reduceRight((sum, c) => Z.add(Z.multiply(sum, root), Z.of(c)), Z.of(0))
      const others = roots.map((other, j) => (j === k ? Z.of(coefficients.at(-1)!) : Z.subtract(root, other)))
      roots[k] = Z.subtract(root, Z.divide(value, others.reduce(Z.multiply)))
    })
  }
  return roots
}

/** The solution of (2 − z − 1/z) / 4 = y that lies inside the unit circle. */
const innerZero = (y: Z.Complex): Z.Complex => {
  const mean = { re: 1 - 2 * y.re, im: -2 * y.im }
  const square = Z.subtract(Z.multiply(mean, mean), ONE)
  const root = Z.polar(Math.sqrt(Z.abs(square)), Math.atan2(square.im, square.re) / 2)
  const [plus, minus] = [Z.add(mean, root), Z.subtract(mean, root)]
  return Z.divide(ONE, Z.abs(plus) > 1 ? plus : minus)
}

/** The low-pass filter has N zeros at −1, and the inner zeros that belong to the roots of Σ C(N − 1 + k, k) yᵏ. */
const derive = (moments: number): Array<number> => {
  const binomials = range(moments).map((k) => range(k).reduce((value, j) => (value * (moments + j)) / (j + 1), 1))
  const zeros = [...rootsOf(binomials).map(innerZero), ...range(moments).map(() => Z.of(-1))]
  const taps = zeros.reduce(
    (poly, zero) => [...poly, Z.of(0)].map((c, k) => (k ? Z.subtract(c, Z.multiply(zero, poly[k - 1])) : c)),
    [ONE],
  )
  const length = Math.hypot(...taps.map((tap) => tap.re))
  return taps.map((tap) => tap.re / length)
}

const filters: Array<ReadonlyArray<number>> = []

export const lowPass = (moments: number): ReadonlyArray<number> => (filters[moments] ??= derive(moments))
