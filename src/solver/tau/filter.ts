/** The minimizers of a small quadratic problem for all multiples of its penalty, from one factorization. */
import { applying } from "../../operator/core/apply.ts"
import { columnsOf, type Operator, rowsOf } from "../../operator/core/operator.ts"
import { using } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { add, scale } from "../../vector/arithmetic.ts"
import { Vec, zeros } from "../../vector/vec.ts"
import { placesOf } from "../dense/form.ts"
import { flatten } from "../dense/materialize.ts"
import { isBounded } from "../problem/constraint.ts"
import type { Model } from "../problem/model.ts"
import type { Problem } from "../problem/problem.ts"
import { checkedModel, planFor } from "../run/request.ts"
import { addScaled, dataEnergy, diagonalize, type Direction, inner, penaltyEnergy } from "./diagonalize.ts"

export interface Filter {
  readonly solve: (factor: number) => Vec
  /** The trace of ∂(Ax)/∂b, in entries of b. */
  readonly freedom: (factor: number) => number
}

/** Entries that a sweep of the factorization may touch: those of a square problem with 256 real unknowns. */
const MAX_WORK = 3 * 256 ** 3

const isSmall = (A: Operator, planes: number): boolean =>
  planes ** 3 * columnsOf(A) ** 2 * (rowsOf(A) + 2 * columnsOf(A)) <= MAX_WORK

function* factorize({ plan, problem, penalty, feasible, columns }: Model, inverseC?: Operator): Work<Filter> {
  const { A, b } = problem
  const planes = plan.complex ? 2 : 1
  const flatOf = (v: Vec): Float64Array => flatten(v, plan.complex)
  const unknown = (flat: Float64Array): Vec =>
    new Vec(A.domain, flat.slice(0, columns), plan.complex ? flat.slice(columns) : undefined)
  const free = placesOf(problem, plan.complex && !feasible.dropsImaginary)
  const axes = yield* each(free, function* (k): Work<Direction> {
    const x = new Float64Array(planes * columns).fill(1, k, k + 1)
    const image = yield* applying(A, unknown(x))
    const fit = flatOf(image)
    const weighted = inverseC ? flatOf(yield* applying(inverseC, image)) : fit
    return { x, fit, weighted, penalized: flatOf(yield* applying(penalty.R!, unknown(x))) }
  })
  let priors = zeros(A.domain)
  for (const { R, tau, prior } of penalty.quadratics)
    if (prior) priors = add(priors, scale(yield* applying(R, prior), tau))
  const [data, pull] = [flatOf(b), flatOf(priors)]
  const modes = (yield* diagonalize(axes))
    .map((d) => ({ d, seen: dataEnergy(d), cost: Math.max(0, penaltyEnergy(d)) }))
    .filter(({ seen, cost }) => seen + cost > 0)
  return {
    solve: (factor) => {
      const x = new Float64Array(planes * columns)
      for (const { d, seen, cost } of modes)
        addScaled(x, (inner(d.weighted, data) + (cost && factor * inner(d.x, pull))) / (seen + factor * cost), d.x)
      return unknown(x)
    },
    freedom: (factor) => modes.reduce((sum, { seen, cost }) => sum + seen / (seen + factor * cost), 0) / planes,
  }
}

/** Nothing if the problem is too large, or its solution is not linear in b. */
export function* filterOf(problem: Problem, inverseC: Operator | undefined): Work<Filter | undefined> {
  if (problem.penalty?.terms.some(({ _tag }) => _tag === "nested")) return undefined
  if (isBounded(problem.constraint) || !isSmall(problem.A, 1)) return undefined
  return yield* using(planFor({ problem, options: {} }), function* (plan) {
    const model = yield* checkedModel(plan, problem)
    const fits = model.penalty.terms.length === 0 && isSmall(problem.A, plan.complex ? 2 : 1)
    return fits ? yield* factorize(model, inverseC) : undefined
  })
}
