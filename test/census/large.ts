/**
 * Awkward convex problems of 600 to 4,000 unknowns, with planted minimizers. The residual r comes first. The penalty
 * and x are then chosen so that AᴴC⁻¹r is a subgradient of the penalty at x, and b = Ax + r.
 */
import { drawsFrom, range } from "./draw.ts"
import { adjointTimes, diagonal, moduli, norm, plus, rescaled, scaled, sum, times, vector } from "./matrix.ts"

const kept = (draw, n, share) => range(n, () => (draw.chance(share) ? 1 : 0))

/** Each gives a matrix, the factors of its rows, and what `build` needs to make the same operator. */
const MODELS = {
  sparse: (draw, n) => {
    const m = Math.round(n * draw.pick([0.5, 1, 2]))
    const row = (i) => ({
      at: [...new Set([i % n, ...range(5, () => draw.integer(0, n - 1))])],
    })
    const rows = range(m, row).map(({ at }) => ({ at, ...vector(at.map(draw.normal)) }))
    return { matrix: { columns: n, rows }, mask: kept(draw, m, 0.95) }
  },
  diagonal: (draw, n, decades) => {
    const gapped = draw.chance(0.5)
    const values = range(n, (k) =>
      gapped ? draw.uniform(1, 2) * 10 ** (k % 5 ? 0 : -decades) : 10 ** ((-decades * k) / n),
    )
    return { matrix: diagonal(values), mask: kept(draw, n, 0.95), values }
  },
  convolution: (draw, n, decades) => {
    // A Gaussian of this width damps the highest frequency by about 10^decades.
    const width = Math.sqrt(2 * Math.LN10 * Math.max(decades, 0.5)) / Math.PI
    const kernel = range(25, (k) => Math.exp(-(((k - 12) / width) ** 2) / 2))
    const rows = range(n, (i) => ({ at: range(25, (k) => (i + 12 - k + n) % n), ...vector(kernel) }))
    return { matrix: { columns: n, rows }, mask: kept(draw, n, draw.pick([0.6, 0.95, 1])), kernel }
  },
  fourier: (draw, n) => {
    const mask = kept(draw, n, draw.pick([0.3, 0.6]))
    const [cos, sin] = [Math.cos, Math.sin].map((wave) => range(n, (k) => wave((-2 * Math.PI * k) / n) / Math.sqrt(n)))
    const rows = range(n, (i) => {
      const at = range(mask[i] * n)
      return { at, re: at.map((j) => cos[(i * j) % n]), im: at.map((j) => sin[(i * j) % n]) }
    })
    return { matrix: { columns: n, rows }, mask }
  },
}

const running = (values) => {
  let total = 0
  return values.map((value) => (total += value))
}
const partwise = ({ re, im }, change) => ({ re: change(re), im: change(im) })

/** Given the dual vector v, each gives a term and the u = F(x − prior) at which v is its subgradient. */
const power = (p) => (_, v) => {
  const sizes = moduli(v)
  const tau = Math.max(...sizes)
  const factors = sizes.map((size) => (size ? (size / tau) ** (1 / (p - 1)) / size : 0))
  return { term: { p, tau }, u: scaled(v, factors) }
}

const kinked =
  ({ width = 1, delta = undefined }) =>
  (draw, v, nonNegative) => {
    const n = v.re.length
    const groups = range(Math.ceil(n / width), (g) => range(width, (k) => g * width + k).filter((k) => k < n))
    // Where v is negative, the bound x ≥ 0 takes it up.
    const pull = nonNegative ? vector(v.re.map((value) => Math.max(value, 0))) : v
    const sizes = moduli(pull)
    const norms = groups.map((group) => Math.hypot(...group.map((k) => sizes[k])))
    const ranked = norms.filter(Boolean).sort((a, b) => b - a)
    const tau = ranked[Math.floor(ranked.length * draw.pick([0.01, 0.05, 0.2]))]
    const factors = norms.map((t) => (t >= tau ? ((delta ?? 0) + draw.uniform(0.1, 1)) / t : (delta ?? 0) / tau))
    const weights = norms.map((t) => Math.max(1, t / tau))
    const entrywise = range(n, (k) => factors[Math.floor(k / width)])
    return { term: { p: 1, tau, delta, weights, groups: width > 1 ? groups : undefined }, u: scaled(pull, entrywise) }
  }

const PENALTIES = {
  ridge: { plant: power(2) },
  smoothing: { plant: power(2), differences: true },
  "p=1.5": { plant: power(1.5) },
  l1: { plant: kinked({}) },
  tv: { plant: kinked({}), differences: true },
  groups: { plant: kinked({ width: 4 }) },
  huber: { plant: kinked({ delta: 0.01 }) },
}

export const largeProblem = (seed, id) => {
  const draw = drawsFrom(seed, id, 2)
  const form = draw.pick(Object.keys(MODELS))
  const n = form === "fourier" ? draw.pick([600, 640, 768]) : draw.pick([600, 600, 800, 1000, 1500, 4000])
  const [complex, budget] = [form === "fourier", draw.integer(0, 8)]
  const ill = form === "diagonal" || form === "convolution"
  const uneven = draw.pick(ill ? ["", "", "", "columns"] : ["", "columns", "rows"])
  const spread = !uneven ? 0 : ill ? budget / 2 : budget
  const { matrix, mask, ...parts } = MODELS[form](draw, n, budget - spread)
  const m = mask.length
  const sizes = (count, side) => range(count, () => (uneven === side ? draw.size(-spread / 2, spread / 2) : 1))
  const [rowSizes, columnSizes] = [sizes(m, "rows").map((size, i) => size * mask[i]), sizes(n, "columns")]
  const A = rescaled(matrix, rowSizes, columnSizes)

  const name = draw.pick([undefined, undefined, "l1", "tv", ...Object.keys(PENALTIES)])
  const { plant, differences } = PENALTIES[name] ?? {}
  const boundary = differences && draw.pick(complex ? ["dirichlet"] : ["dirichlet", "neumann"])
  const nonNegative = !differences && draw.chance(0.3)
  const real = complex && !nonNegative && draw.chance(0.3)
  const free = complex && !real && !nonNegative
  const random = (count, imaginary) =>
    vector(range(count, draw.normal), imaginary ? range(count, draw.normal) : undefined)
  const variances = draw.chance(0.15) ? range(m, () => draw.size(-1.5, 1.5)) : undefined
  const exact = !variances && name !== undefined && draw.chance(0.1)

  // y = C⁻¹r. Without a penalty Aᴴy must vanish, so it lies in the rows that are masked out.
  let y = scaled(random(m, complex), name ? 1 : mask.map((flag) => 1 - flag))
  if (boundary === "neumann") {
    const level = times(A, vector(range(n, () => 1)))
    y = plus(y, scaled(level, -sum(level.re.map((value, i) => value * y.re[i])) / norm(level) ** 2))
  }
  const pull = adjointTimes(A, y)
  let v = free ? pull : vector(pull.re)
  if (differences) v = partwise(v, running)
  if (boundary === "neumann") v.re[n - 1] = 0
  const { term, u } = plant?.(draw, v, nonNegative) ?? { u: random(n, free) }
  let x = differences ? partwise(u, (part) => running(part.toReversed()).toReversed()) : u
  if (nonNegative) x = vector(x.re.map((value) => Math.max(value, 0)))
  if (boundary === "neumann") x = vector(x.re.map((value) => value + 10))
  const prior = name && !nonNegative && draw.chance(0.25) ? random(n, free) : undefined
  if (prior) x = plus(x, prior)

  const clean = times(A, x)
  const noise = exact ? 0 : draw.pick([name ? 1e-8 : 0, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1])
  const r = scaled(y, variances ?? 1)
  const factor = (noise * norm(clean)) / (norm(r) || 1)
  const precision = draw.chance(0.12) ? "float32" : "float64"
  const x0 = draw.chance(0.15) ? plus(x, scaled(random(n, free), draw.pick([1e-3, 100]))) : undefined
  const description = [
    `${m}×${n} ${form}${ill ? ` 1e${budget - spread}` : ""}`,
    uneven && `${uneven} over 1e${spread}`,
    [boundary, name ?? "no penalty", prior && "prior"].filter(Boolean).join(" "),
    exact ? "zero C" : `noise ${noise}`,
    variances && "diagonal C",
    nonNegative && "non-negative",
    real && "real",
    x0 && "warm start",
    precision === "float32" && precision,
  ]
    .filter(Boolean)
    .join(", ")
  return {
    ...{ id, description, A, b: plus(clean, scaled(r, factor)), form, parts: { ...parts, rowSizes, columnSizes } },
    ...{ exact, variances, whitening: variances && diagonal(variances.map((value) => value ** -0.5)) },
    terms: term ? [{ ...term, tau: term.tau * (exact ? 1 : factor), boundary, prior }] : [],
    ...{ real, nonNegative, complex, x0, precision, planted: x },
  }
}
