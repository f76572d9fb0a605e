/** The minimizer of a small convex problem, with a proof of how good it is. */
import type { Work } from "../../runtime/machine/work.ts"
import { countTo, sizeOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { noExactSolution } from "../problem/errors.ts"
import type { Problem } from "../problem/problem.ts"
import { rowOf } from "./compensated.ts"
import { clamped, type Form, translate } from "./form.ts"
import { interiorPoint } from "./interior.ts"
import { leastSquares, nonNegativeSquares, type Outcome } from "./least-squares.ts"
import { flatten } from "./materialize.ts"
import { graininessAt, infeasibilityAt, sensitivityAt, valueAt } from "./measure.ts"
import { normIn, unitsOf } from "./scaling.ts"

export interface Evaluation {
  /** J(x), from compensated residuals. With a singular C, the data term is ½eᴴC⁺e for an e in its range. */
  readonly objective: number
  /** With a singular C, the largest relative residual of the equations that it makes; otherwise 0. */
  readonly infeasibility: number
  /** At an optimum, a relative change of ε in x and b costs about ε² times this. */
  readonly sensitivity: number
  /** What rounding x to float64 may cost the terms that are not quadratic. It matters where τ is huge, or J* is 0. */
  readonly graininess: number
  /** The data term at x = 0, or J(0) if that is 0. */
  readonly atZero: number
}

export interface DenseSolution {
  readonly x: Vec
  /** On the least J, by duality. It is weak, and still true, where the minimization failed. */
  readonly lowerBound: number
  /** The trivial bound: Σ τ·weight·φ(0). */
  readonly least: number
  /** Entries of x that the constraints make zero are taken as zero. */
  readonly evaluate: (x: Vec) => Evaluation
}

/** Equations that cannot be met better than this have no solution. Data that was once float32 passes. */
const INCONSISTENT = 1e-6
/** The relative gap at which the active sets need no second opinion. */
const PROVED = 1e-11

function* feasiblePoint(form: Form): Work<Float64Array> {
  const { equations, columns, nonNegative } = form
  const origin = clamped(form, new Float64Array(columns))
  if (equations.length === 0) return origin
  const units = unitsOf(equations, columns)
  const squares = equations.map((row) => ({ row, weight: (normIn(row, units) || 1) ** -2 }))
  const fit = { ...form, squares, norms: [], equations: [] }
  const { x } = yield* form.box ? minimize(fit) : nonNegative ? nonNegativeSquares(fit) : leastSquares(fit)
  return infeasibilityAt(form, x) <= INCONSISTENT ? x : noExactSolution()
}

function* minimize(form: Form): Work<Outcome> {
  const { squares, norms, equations, nonNegative, box, columns } = form
  const start = yield* feasiblePoint(form)
  if ((nonNegative || box) && squares.length + norms.length === 0 && start.some(Boolean)) {
    const lengths = countTo(columns).map((j) => ({ row: rowOf([j], [1]), weight: 1 }))
    return { x: (yield* interiorPoint({ ...form, squares: lengths }, start)).x, bound: 0 }
  }
  if (valueAt(form, start) === 0) return { x: start, bound: 0 }
  if (norms.length + equations.length > 0 || box) return yield* interiorPoint(form, start)
  if (!nonNegative) return yield* leastSquares(form)
  const active = yield* nonNegativeSquares(form)
  const value = valueAt(form, active.x)
  if (value - active.bound <= PROVED * value + 16 * Number.EPSILON ** 2 * sensitivityAt(form, active.x)) return active
  const { x, bound } = yield* interiorPoint(form, active.x)
  return { x, bound: Math.max(bound, active.bound) }
}

/** The problem must be checked, and convex. */
export function* minimizeDensely(problem: Problem): Work<DenseSolution> {
  const { form, data, least, complexUnknown, places } = yield* translate(problem)
  const { x, bound } = yield* minimize(form)
  const { domain } = problem.A
  const [re, im] = [allocate(sizeOf(domain)), complexUnknown ? allocate(sizeOf(domain)) : undefined]
  places.forEach((place, j) => ((place < re.length ? re : im!)[place % re.length] = x[j]))
  const atZero =
    data.reduce((sum, { row, weight }) => sum + (weight * row.offset ** 2) / 2, 0) ||
    least + valueAt(form, new Float64Array(form.columns))
  const evaluate = (given: Vec): Evaluation => {
    const flat = flatten(given, complexUnknown)
    const at = Float64Array.from(places, (place) => flat[place])
    return {
      objective: least + valueAt(form, at),
      infeasibility: infeasibilityAt(form, at),
      sensitivity: sensitivityAt(form, at),
      graininess: graininessAt(form, at),
      atZero,
    }
  }
  // An x that meets ill-conditioned equations only to rounding may lie below the exact optimum.
  const lowerBound = least + Math.min(bound, valueAt(form, x))
  return { x: new Vec(domain, re, im), lowerBound, least, evaluate }
}
