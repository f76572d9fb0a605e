/** Awkward real problems whose minimizer is known, because the residual and the penalty are chosen to fit it. */
import fc from "fast-check"
import { Op, Penalty, type Solver, Vec } from "../../src/index.ts"
import { range } from "../shape.ts"

type List = ReadonlyArray<number>

/** What makes a problem awkward. Each number shrinks toward a plain problem. */
export interface Trouble {
  readonly seed: number
  readonly unknowns: number
  readonly flaw: "graded" | "gapped" | "columns" | "rows" | "offset" | "rank"
  /** The condition number is about 10 to this power. */
  readonly decades: number
  readonly wide: boolean
  /** The residual is 10 to this power times Ax. τ is in proportion to it. */
  readonly misfit: number
  /** b is of the size 10 to this power. */
  readonly unit: number
}

export const troubles: fc.Arbitrary<Trouble> = fc.record({
  seed: fc.nat(2 ** 20),
  unknowns: fc.integer({ min: 2, max: 10 }),
  flaw: fc.constantFrom("graded", "gapped", "columns", "rows", "offset", "rank"),
  decades: fc.constantFrom(0, 2, 3, 4, 5, 6, 7, 8),
  wide: fc.boolean(),
  misfit: fc.constantFrom(-1, -2, -3, -4, -6, -8, 3),
  unit: fc.constantFrom(0, -4, 4),
})

export interface Planted {
  readonly name: string
  readonly problem: Solver.Problem
  readonly minimizer: List
  readonly nonNegative: boolean
  objective(x: List): number
  /** How far J can rise from the minimum by roundings of the relative size ε. */
  floor(epsilon: number): number
}

const dot = (u: List, v: List): number => u.reduce((sum, value, k) => sum + value * v[k], 0)
const gaussian = (count: number, seed: number): List => [...Vec.toArrays(Vec.random([count], { seed })).re]

const orthonormal = (count: number, length: number, seed: number): ReadonlyArray<List> =>
  range(count).reduce<ReadonlyArray<List>>((found, k) => {
    const rest = [...found, ...found].reduce(
      (v, other) => {
        const shared = dot(v, other)
        return v.map((value, j) => value - shared * other[j])
      },
      gaussian(length, seed + k),
    )
    return [...found, rest.map((value) => value / Math.hypot(...rest))]
  }, [])

const rowsOf = ({ seed, unknowns: n, flaw, decades, wide }: Trouble): ReadonlyArray<List> => {
  const m = wide ? Math.ceil(n / 2) : n + 1
  const rank = Math.min(m, n)
  const [U, V] = [orthonormal(rank, m, seed), orthonormal(rank, n, seed + 20)]
  const falling = (k: number, count: number): number => 10 ** ((-decades * k) / Math.max(1, count - 1))
  const value = (k: number): number =>
    flaw === "graded" ? falling(k, rank) : flaw === "gapped" && 2 * k >= rank ? 10 ** -decades : 1 + k / rank
  const entry = (i: number, j: number): number => U.reduce((sum, u, k) => sum + u[i] * value(k) * V[k][j], 0)
  const flawed = (i: number, j: number): number => {
    if (flaw === "columns") return entry(i, j) * falling(j, n)
    if (flaw === "rows") return entry(i, j) * falling(i, m)
    if (flaw === "offset") return j === 0 ? 1 : entry(i, j) + 10 ** (decades / 2) / n
    return flaw === "rank" ? entry(i, j - (j % 2)) * falling(j - (j % 2), n) : entry(i, j)
  }
  return range(m).map((i) => range(n).map((j) => flawed(i, j)))
}

/** A term (τ/p) Σ w|x − prior|ᵖ, and a point at which `pull` is its subgradient, or is taken up by the bound x ≥ 0. */
interface Fit {
  readonly x: List
  readonly term?: { readonly p: number; readonly tau: number; readonly weights: List; readonly prior?: List }
}

const fits: Record<string, (pull: List, guess: List, nonNegative: boolean) => Fit> = {
  "no penalty": (_, guess, nonNegative) => ({ x: nonNegative ? guess.map((value) => Math.max(value, 0)) : guess }),
  ridge: (pull, guess, nonNegative) => {
    const tau = Math.hypot(...pull) / Math.hypot(...guess)
    const x = pull.map((value, j) => Math.max(guess[j] + value / tau, nonNegative ? 0 : -Infinity))
    return { x, term: { p: 2, tau, weights: pull.map(() => 1), prior: guess } }
  },
  ℓ1: (pull, guess, nonNegative) => {
    const sizes = pull.map((value) => (nonNegative ? Math.max(value, 0) : Math.abs(value)))
    const tau = Math.max(...pull.map(Math.abs))
    // Where the pull is into the bound, the weight may be zero.
    const weights = sizes.map((size, j) => ((j % 2 ? 2 : 1) * size) / tau)
    const x = sizes.map((size, j) => (j % 2 || size === 0 ? 0 : Math.sign(pull[j]) * Math.abs(guess[j])))
    return { x, term: { p: 1, tau, weights } }
  },
}

const plant = (trouble: Trouble, kind: string, nonNegative: boolean): Planted => {
  const { seed, unknowns: n, flaw, misfit, unit } = trouble
  const half = rowsOf(trouble)
  const noise = gaussian(half.length, seed + 40)
  // Without a penalty Aᴴr must vanish. It does if each row comes twice, with opposite residuals.
  const bare = kind === "no penalty"
  const [rows, direction] = bare
    ? [
        [...half, ...half],
        [...noise, ...noise.map((value) => -value)],
      ]
    : [half, noise]
  const columns = range(n).map((j) => rows.map((row) => row[j]))
  const guess = gaussian(n, seed + 41).map(
    (value, j) => (10 ** unit * value) / (flaw === "columns" ? Math.hypot(...columns[j]) : 1),
  )
  const size = (10 ** misfit * Math.hypot(...rows.map((row) => dot(row, guess)))) / Math.hypot(...direction)
  const residual = direction.map((value) => size * value)
  const { x, term } = fits[kind](
    columns.map((column) => dot(column, residual)),
    guess,
    nonNegative,
  )
  const b = rows.map((row, i) => dot(row, x) + residual[i])

  const distances = (at: List): List => at.map((value, j) => Math.abs(value - (term?.prior?.[j] ?? 0)))
  const price = (sizes: List): number =>
    term
      ? (term.tau / term.p) *
        dot(
          term.weights,
          sizes.map((t) => t ** term.p),
        )
      : 0
  const reach = Math.hypot(...rows.map((row, i) => dot(row.map(Math.abs), x.map(Math.abs)) + Math.abs(b[i])))
  return {
    name: nonNegative ? `${kind} and x ≥ 0` : kind,
    problem: {
      A: Op.dense(Vec.real(rows.flat(), [rows.length, n])),
      b: Vec.real(b),
      ...(term && {
        penalty: Penalty.lp(Op.identity([n]), { ...term, prior: term.prior && Vec.real(term.prior) }),
      }),
      ...(nonNegative && { constraint: { nonNegative } }),
    },
    minimizer: x,
    nonNegative,
    objective: (at) => Math.hypot(...rows.map((row, i) => dot(row, at) - b[i])) ** 2 / 2 + price(distances(at)),
    floor: (epsilon) =>
      (epsilon * reach) ** 2 / 2 +
      price(distances(x).map((t, j) => t + epsilon * Math.abs(x[j]))) -
      price(distances(x)),
  }
}

/** One matrix with no penalty, a ridge and a weighted ℓ1 norm, each with and without x ≥ 0. */
export const plantedProblems = (trouble: Trouble): ReadonlyArray<Planted> =>
  Object.keys(fits).flatMap((kind) => [false, true].map((nonNegative) => plant(trouble, kind, nonNegative)))
