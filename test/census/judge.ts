/** J at a given x, and how far that is above the optimum. Nothing here calls the library. */
import { boundOf, difference, identity, moduli, norm, sum, times } from "./matrix.ts"

/** A claim of convergence is false if its excess is above this. */
export const ALLOWED = 1e-3

const EPSILON = { float64: 2 ** -52, float32: 2 ** -23 }
const ROUNDINGS = 16

/** With C = 0, the largest ‖Ax − b‖/‖b‖ that counts as Ax = b. */
const MISFIT = { float64: 1e-5, float32: 1e-4 }

export const matrixOf = ({ boundary }, n) => (boundary ? difference(n, boundary) : identity(n))

const potential = ({ p, delta }, t) => (!delta ? t ** p / p : t <= delta ? (t * t) / (2 * delta) : t - delta / 2)

const valueOf = (term, sizes) => {
  const norms = term.groups?.map((group) => Math.hypot(...group.map((k) => sizes[k]))) ?? sizes
  return term.tau * sum(norms.map((t, g) => (term.weights?.[g] ?? 1) * potential(term, t)))
}

const sizesOf = (term, x) => moduli(times(matrixOf(term, x.re.length), x, { origin: term.prior }))

export const misfit = ({ A, b }, x) => norm(times(A, x, { offset: b })) / (norm(b) || 1)

export const objective = ({ A, b, whitening, exact, terms }, x) => {
  const residual = times(A, x, { offset: b })
  const data = exact ? 0 : norm(whitening ? times(whitening, residual) : residual) ** 2 / 2
  return data + sum(terms.map((term) => valueOf(term, sizesOf(term, x))))
}

/**
 * The part of J that rounding accounts for at the minimizer x, with u = 16ε of the solve's precision:
 * ½‖u(|A||x| + |b|)‖² after whitening, and the rise of each penalty when its entries grow by u|F|(|x| + |prior|).
 * An entry of a warm start stands in for that of x where it is larger, since its part in a null space stays.
 */
export const floorOf = ({ A, b, whitening, exact, terms, precision, x0 }, x) => {
  const unit = ROUNDINGS * EPSILON[precision]
  const [start, data] = [x0 && moduli(x0), moduli(b)]
  const sizes = moduli(x).map((size, k) => Math.max(size, start?.[k] ?? 0))
  const errors = boundOf(A, sizes).map((bound, i) => unit * (bound + data[i]))
  const rises = terms.map((term) => {
    const prior = term.prior && moduli(term.prior)
    const reach = sizes.map((size, k) => unit * (size + (prior?.[k] ?? 0)))
    const [at, slack] = [sizesOf(term, x), boundOf(matrixOf(term, A.columns), reach)]
    const grown = at.map((t, k) => t + slack[k])
    return valueOf(term, grown) - valueOf(term, at)
  })
  return sum(rises) + (exact ? 0 : sum((whitening ? boundOf(whitening, errors) : errors).map((e) => e * e)) / 2)
}

/** Where J* itself is rounding, no share of it means anything. The residual must then have fallen by ten digits. */
export const perfectFitOf = (problem) => {
  const zeros = Array(problem.A.columns).fill(0)
  return 1e-20 * objective({ ...problem, terms: [] }, { re: zeros, im: zeros })
}

/** The constraint that x breaks, if any. */
export const violation = (problem, x) => {
  const { real, nonNegative, support, exact, precision } = problem
  if (!moduli(x).every(Number.isFinite)) return "x is not finite"
  if ((real || nonNegative) && x.im.some((value) => value !== 0)) return "x is not real"
  if (nonNegative && x.re.some((value) => value < 0)) return "x is negative"
  if (support && moduli(x).some((size, k) => size > 0 && !support[k])) return "x leaves the support"
  if (exact && misfit(problem, x) > MISFIT[precision]) return `Ax misses b by ${misfit(problem, x).toExponential(1)}`
}

/** (J − J* − floor)/J*, and 0 where that is negative. */
export const excess = (value, optimum, floor) => (value <= optimum + floor ? 0 : (value - optimum - floor) / optimum)
