/** A problem whose terms have hidden unknowns, as an ordinary one in a stack of arrays of which x is the first. */
import { adjoint } from "../../operator/algebra/adjoint.ts"
import { compose } from "../../operator/algebra/compose.ts"
import { Leading } from "../../operator/kinds/stacked.ts"
import { type AnyTerm, Penalty } from "../../penalty/penalty.ts"
import { asQuadratic } from "../../penalty/quadratic-form.ts"
import { broadcast, scalar } from "../../vector/arithmetic.ts"
import { concatenate } from "../../vector/axes.ts"
import { reshape, Vec } from "../../vector/vec.ts"
import { boundsOf } from "./constraint.ts"
import { UnsupportedError } from "./errors.ts"
import type { SolveOptions } from "./options.ts"
import type { Problem } from "./problem.ts"

export interface Stacked {
  readonly problem: Problem
  readonly options: SolveOptions
  /** Whether there are hidden unknowns, so that x is the first slice of the result. */
  readonly stacked: boolean
}

export const stack = (problem: Problem, options: SolveOptions): Stacked => {
  const { A, penalty, constraint } = problem
  const terms = (penalty?.terms ?? []).filter((term) => term._tag !== "nested" || term.tau > 0)
  const count = terms.reduce((sum, term) => sum + (term._tag === "nested" ? term.kind.hidden : 0), 1)
  if (count === 1) return { problem: { ...problem, penalty: penalty && new Penalty(terms) }, options, stacked: false }
  if (typeof options.preconditioner === "object")
    throw new UnsupportedError({
      message: `An operator cannot precondition ${penalty}, which has an unknown of its own. Leave out "preconditioner".`,
    })

  const [shape, leading] = [A.domain, new Leading(count, A.domain)]
  const filled = (v: Vec, rest: number): Vec =>
    concatenate([reshape(broadcast(v, shape), [1, ...shape]), broadcast(scalar(rest), [count - 1, ...shape])], 0)
  let first = 1
  const stackedTerms = terms.map(asQuadratic).flatMap((term): ReadonlyArray<AnyTerm> => {
    const prior = term.prior && filled(term.prior, 0)
    if (term._tag === "quadratic") return [{ ...term, R: compose(adjoint(leading), term.R, leading), prior }]
    if (term._tag !== "nested") return [{ ...term, F: compose(term.F, leading), prior }]
    const own = term.kind.terms(count, first)
    first += term.kind.hidden
    return own.map((part) => ({ ...part, tau: term.tau * part.tau, prior }))
  })
  const bounds = boundsOf(constraint, shape)
  const bound = (values: Float64Array, rest: number): Vec =>
    filled(new Vec(values.length > 1 ? shape : [], values), rest)
  return {
    problem: {
      ...problem,
      A: compose(A, leading),
      penalty: new Penalty(stackedTerms),
      constraint: constraint && {
        real: constraint.real,
        support: constraint.support && filled(constraint.support, 1),
        ...(bounds && { lower: bound(bounds.lower, -Infinity), upper: bound(bounds.upper, Infinity) }),
      },
    },
    options: { ...options, ...(options.x0 && { x0: filled(options.x0, 0) }) },
    stacked: true,
  }
}
