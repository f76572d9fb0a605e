/** Awkward convex problems of 2 to 40 unknowns, as plain data. */
import { drawsFrom, range } from "./draw.ts"
import { adjointTimes, diagonal, fromDense, moduli, norm, orthonormal } from "./matrix.ts"
import { plus, rescaled, scaled, sum, times, vector } from "./matrix.ts"

const table = (m, n, at) => range(m, (i) => range(n, (j) => at(i, j)))
const product = (left, values, right) =>
  table(left[0].length, right[0].length, (i, j) => sum(values.map((value, k) => left[k][i] * value * right[k][j])))

const withSpectrum = (exponent) => (draw, m, n, decades) => {
  const rank = Math.min(m, n)
  const cut = draw.integer(1, Math.max(1, rank - 1))
  const values = range(rank, (k) => 10 ** (-decades * exponent(k, rank, cut)))
  return product(orthonormal(draw, rank, m), values, orthonormal(draw, rank, n))
}

/** Each has a condition number of about 10^decades at most. A lost rank is lost exactly, or J* would hang on rounding. */
const MATRICES = {
  gaussian: (draw, m, n) => table(m, n, draw.normal),
  graded: withSpectrum((k, rank) => k / Math.max(1, rank - 1)),
  gapped: withSpectrum((k, _, cut) => (k < cut ? 0 : 1)),
  offset: (draw, m, n, decades) => table(m, n, (_, j) => (j ? 10 ** (decades / 2) / n + draw.normal() : 1)),
  polynomial: (draw, m, n, decades) => {
    const degree = Math.max(1, n - 1)
    const start = Math.max(0, 10 ** (decades / degree / 2) / 2 - 2)
    return table(m, n, (i, j) => (start + (i + 0.5) / m) ** j)
  },
  "low rank": (draw, m, n) => {
    const rank = draw.integer(1, Math.max(1, Math.min(m, n) - 1))
    const factor = (length) => table(rank, length, () => draw.pick([-3, -2, -1, 1, 2, 3]))
    const ones = range(rank, () => 1)
    return product(factor(m), ones, factor(n))
  },
  "repeated columns": (draw, m, n) => {
    const source = range(n, (j) => (j && draw.chance(0.3) ? draw.integer(0, j) : j))
    return table(m, n + 1, draw.normal).map((row) => source.map((k, j) => (k === j && j % 7 === 6 ? 0 : row[k])))
  },
  banded: (draw, m, n) =>
    table(m, n, (i, j) => (Math.abs(i / m - j / n) <= 1.5 / Math.min(m, n) ? 1 + draw.uniform() : 0)),
  diagonal: (draw, m, n, decades) => table(m, n, (i, j) => (i === j ? draw.size(-decades, 0) : 0)),
}
const ILL = ["graded", "gapped", "offset", "polynomial", "diagonal"]

export const drawMatrix = (draw, { exact = false, complex, columns = undefined, decades = exact ? 4 : 8 }) => {
  const kinds = [...Object.keys(MATRICES), "gaussian", "graded", "gapped"]
  const kind = draw.pick(kinds.filter((name) => name !== "polynomial" || !(columns > 8)))
  const n = columns ?? (kind === "polynomial" ? draw.integer(2, 8) : draw.integer(2, draw.pick([4, 10, 20, 40])))
  const m = Math.max(1, Math.round(n * draw.pick(exact ? [0.3, 0.5, 0.7] : [0.4, 0.7, 1, 1, 1.5, 3])))
  const budget = draw.integer(0, decades)
  const uneven = draw.pick(ILL.includes(kind) ? ["", "", "", "columns", "rows"] : ["", "columns", "columns", "rows"])
  const spread = !uneven ? 0 : ILL.includes(kind) ? budget / 2 : budget
  const sizes = (count, side) => range(count, () => (uneven === side ? draw.size(-spread / 2, spread / 2) : 1))
  const entries = MATRICES[kind](draw, m, n, budget - spread)
  // Small whole factors keep the rank exact.
  const phase = () => (complex ? [draw.pick([-1, 1]), draw.pick([-1, 0, 1])] : [1, 0])
  const [left, right] = [range(m, phase), range(n, phase)]
  const re = table(m, n, (i, j) => entries[i][j] * (left[i][0] * right[j][0] - left[i][1] * right[j][1]))
  const im = table(m, n, (i, j) => entries[i][j] * (left[i][0] * right[j][1] + left[i][1] * right[j][0]))
  const unit = draw.chance(0.3) ? draw.size(-3, 3) : 1
  const [rowSizes, columnSizes] = [sizes(m, "rows").map((size) => size * unit), sizes(n, "columns")]
  const words = [
    `${m}×${n} ${complex ? "complex " : ""}${kind}${ILL.includes(kind) ? ` 1e${budget - spread}` : ""}`,
    uneven && `${uneven} over 1e${spread}`,
  ]
  return { A: rescaled(fromDense(re, im), rowSizes, columnSizes), columnSizes, words }
}

const drawCovariance = (draw, kind, m) => {
  const unit = draw.size(-2, 2)
  const values = range(m, () => unit * draw.size(-1.5, 1.5))
  const roots = values.map((value) => value ** -0.5)
  if (kind === "diagonal") return { variances: values, whitening: diagonal(roots) }
  if (kind !== "dense") return { exact: kind === "zero" }
  const basis = orthonormal(draw, m, m)
  const C = product(basis, values, basis)
  return {
    C: fromDense(table(m, m, (i, j) => (C[i][j] + C[j][i]) / 2)),
    whitening: fromDense(table(m, m, (i, j) => roots[i] * basis[i][j])),
  }
}

const windows = (n, width, stride) =>
  range(Math.ceil(n / stride), (g) => range(width, (k) => g * stride + k).filter((k) => k < n))

export const TERMS = {
  ridge: () => ({ p: 2 }),
  smoothing: (draw) => ({ p: 2, boundary: draw.pick(["dirichlet", "neumann"]) }),
  l1: () => ({ p: 1 }),
  tv: (draw) => ({ p: 1, boundary: draw.pick(["dirichlet", "neumann"]) }),
  groups: (draw, n) => ({ p: 1, groups: windows(n, ...draw.pick([2, 3, 4].map((width) => [width, width]))) }),
  overlapping: (draw, n) => ({ p: 1, groups: windows(n, draw.integer(3, 5), 2) }),
  huber: (draw, _, size) => ({ p: 1, delta: size * draw.size(-3, 0), boundary: draw.pick([undefined, "neumann"]) }),
  "p=1.5": (draw) => ({ p: 1.5, boundary: draw.pick([undefined, undefined, "dirichlet"]) }),
}
const PENALTIES = [
  ...[[], [], [], ["ridge"], ["l1"], ["l1"], ["tv"]],
  ...Object.keys(TERMS).map((name) => [name]),
  ...[
    ["l1", "ridge"],
    ["l1", "tv"],
    ["groups", "l1"],
    ["huber", "smoothing"],
  ],
]

export const smallProblem = (seed, id) => {
  const draw = drawsFrom(seed, id, 1)
  const covariance = draw.pick([...range(7, () => ""), "diagonal", "dense", "zero"])
  const [exact, complex] = [covariance === "zero", draw.chance(0.2)]
  const { A, columnSizes, words } = drawMatrix(draw, { exact, complex })
  const [m, n] = [A.rows.length, A.columns]
  const nonNegative = draw.chance(0.25)
  const real = !nonNegative && complex && draw.chance(0.3)
  const support = draw.chance(0.12) ? range(n, (k) => (k === 0 || draw.chance(0.7) ? 1 : 0)) : undefined
  const random = (count, imaginary) =>
    vector(range(count, draw.normal), imaginary ? range(count, draw.normal) : undefined)
  const free = complex && !real && !nonNegative

  const size = draw.chance(0.4) ? draw.size(-4, 4) : 1
  const look = draw.pick(["full", "sparse", "steps", "raised"])
  const [levels, inUnits] = [random(n, free), draw.chance(0.5)]
  // Exact data must be within reach; other data may pull against the constraints.
  const obedient = exact || draw.chance(0.6)
  const shaped = (part) =>
    part.map((value, k) => {
      if (look === "steps") value = part[k - (k % 5)]
      if (look === "raised" && value) value += 100
      if ((look === "sparse" && k % 4) || (obedient && support?.[k] === 0)) return 0
      return ((obedient && nonNegative ? Math.abs(value) : value) * size) / (inUnits ? columnSizes[k] : 1)
    })
  const truth = vector(shaped(levels.re), shaped(levels.im))
  const clean = times(A, truth)
  const noise = exact ? 0 : draw.pick([0, 0, 1e-6, 1e-3, 1e-2, 0.1, 1])
  const b = plus(clean, scaled(random(m, complex), (noise * (norm(clean) || size)) / Math.sqrt(m)))
  const noiseModel = drawCovariance(draw, covariance, m)

  const { whitening: W } = noiseModel
  const pull = Math.max(...moduli(adjointTimes(A, W ? adjointTimes(W, times(W, b)) : b))) || 1
  const typical = Math.max(...moduli(truth))
  const terms = draw.pick(exact ? PENALTIES.slice(3) : PENALTIES).map((name) => {
    const term = TERMS[name](draw, n, typical)
    const strength = draw.pick([-10, -8, -6, -4, -3, -2, -2, -1, -1, 0, 2, 6])
    const weigh = draw.pick([undefined, undefined, undefined, "uneven", "zero"])
    const weight = (g) => (weigh === "uneven" ? draw.size(-2, 2) : g && draw.chance(0.3) ? 0 : 1)
    const prior = draw.chance(0.15) ? scaled(random(n, free), typical) : undefined
    words.push(
      [term.boundary, name, `τ~1e${strength}`, weigh && `${weigh} weights`, prior && "prior"].filter(Boolean).join(" "),
    )
    return {
      ...term,
      tau: (10 ** strength * draw.uniform(0.3, 1) * pull) / typical ** (term.p - 1),
      weights: weigh && range(term.groups?.length ?? n, weight),
      prior,
    }
  })

  const start = draw.pick([...range(8, () => ""), "near", "far"])
  const x0 = start ? plus(truth, scaled(random(n, free), typical * (start === "near" ? 1e-3 : 100))) : undefined
  const precision = draw.chance(0.12) ? "float32" : "float64"
  const form = draw.pick(["dense", "dense", "dense", "sparse", "make"])
  const description = [
    ...words,
    terms.length === 0 && "no penalty",
    `${look} x, noise ${noise}`,
    covariance && `${covariance} C`,
    nonNegative && "non-negative",
    real && "real",
    support && "support",
    start && `${start} start`,
    precision === "float32" && precision,
    form !== "dense" && `Op.${form}`,
  ]
    .filter(Boolean)
    .join(", ")
  const constraints = { real, nonNegative, support }
  return { id, description, A, b, ...noiseModel, terms, ...constraints, complex, x0, precision, form, typical }
}
