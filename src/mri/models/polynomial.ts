/** Smooth fits to scattered values, which ignore outliers. */
import { invertDense } from "../../runtime/matrix/lu.ts"
import { finish } from "../../runtime/machine/work.ts"
import { InputError } from "../../vector/errors.ts"
import { median } from "../../vector/statistics.ts"
import { Vec } from "../../vector/vec.ts"

export interface Sample {
  readonly at: ReadonlyArray<number>
  readonly value: number
  /** The inverse of its standard deviation, up to a common factor. */
  readonly precision: number
}

export type Polynomial = (at: ReadonlyArray<number>) => number

/** More samples than this add time and no accuracy. */
const MAX_SAMPLES = 20_000

/** All lists of exponents up to a total degree, each within its own limit. */
const exponentsUpTo = (degree: number, limits: ReadonlyArray<number>): Array<Array<number>> =>
  limits.length === 0
    ? [[]]
    : Array.from({ length: Math.min(degree, limits[0]) + 1 }, (_, k) =>
        exponentsUpTo(degree - k, limits.slice(1)).map((rest) => [k, ...rest]),
      ).flat()

/** Products of Chebyshev polynomials over the samples' box, which keep the normal equations well conditioned. */
const basisFor = (samples: ReadonlyArray<Sample>, degree: number): ((at: ReadonlyArray<number>) => Float64Array) => {
  const levels = samples[0].at.map((_, axis) => [...new Set(samples.map(({ at }) => at[axis]))].sort((a, b) => a - b))
  const exponents = exponentsUpTo(
    degree,
    levels.map(({ length }) => length - 1),
  )
  return (at) => {
    const tables = levels.map((seen, axis) => {
      const table = [1, (2 * (at[axis] - seen[0])) / (seen.at(-1)! - seen[0]) - 1]
      for (let k = 2; k <= degree; k++) table.push(2 * table[1] * table[k - 1] - table[k - 2])
      return table
    })
    const terms = new Float64Array(exponents.length).fill(1)
    for (let k = 0; k < terms.length; k++)
      for (let axis = 0; axis < tables.length; axis++) terms[k] *= tables[axis][exponents[k][axis]]
    return terms
  }
}

const dot = (a: Float64Array, b: Float64Array): number => {
  let sum = 0
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k]
  return sum
}

const leastSquares = (
  rows: ReadonlyArray<Float64Array>,
  values: ReadonlyArray<number>,
  weights: ReadonlyArray<number>,
): Float64Array | undefined => {
  const size = rows[0].length
  const [normal, right] = [new Float64Array(size * size), new Float64Array(size)]
  rows.forEach((row, n) => {
    for (let i = 0; i < size; i++) {
      const weighted = weights[n] * row[i]
      right[i] += weighted * values[n]
      for (let j = 0; j < size; j++) normal[i * size + j] += weighted * row[j]
    }
  })
  const inverse = finish(invertDense(new Vec([size, size], normal)))?.re
  return inverse && right.map((_, i) => dot(inverse.subarray(i * size, (i + 1) * size), right))
}

/** Least squares, reweighted so that a sample many deviations from the fit counts for next to nothing. */
export const fitPolynomial = (owner: string, all: ReadonlyArray<Sample>, degree: number): Polynomial => {
  const step = Math.ceil(all.length / MAX_SAMPLES)
  const samples = all.filter((_, k) => k % step === 0)
  const fail = (): never => {
    throw new InputError({
      message: `${owner}: the ${samples.length} usable samples do not determine a polynomial of degree ${degree}. Lower the degree.`,
      argument: `${owner}: degree`,
      expected: "low enough for the samples to determine the polynomial",
      found: degree,
    })
  }
  const basis = samples.length ? basisFor(samples, degree) : fail()
  const [rows, values] = [samples.map(({ at }) => basis(at)), samples.map(({ value }) => value)]
  // Starting from the median, gross outliers never get to pull the fit.
  const middle = median(values)
  let fitted = values.map(() => middle)
  let coefficients: Float64Array = new Float64Array(0)
  for (let round = 0; round < 6; round++) {
    const misses = samples.map(({ value, precision }, n) => Math.abs(value - fitted[n]) * precision)
    const scale = 6 * median(misses) || Math.max(...misses) * 1e-9 || 1
    coefficients =
      leastSquares(
        rows,
        values,
        samples.map(({ precision }, n) => (precision / (1 + (misses[n] / scale) ** 2)) ** 2),
      ) ?? fail()
    fitted = rows.map((row) => dot(row, coefficients))
  }
  return (at) => dot(basis(at), coefficients)
}
