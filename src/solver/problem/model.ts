import { columnsOf, rowsOf } from "../../operator/core/operator.ts"
import { summandOf } from "../../penalty/compile.ts"
import type { Summand } from "../../penalty/summand.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import { cached, type Work } from "../../runtime/machine/work.ts"
import { DataTerm } from "./data-term.ts"
import { FeasibleSet } from "./feasible-set.ts"
import type { Problem } from "./problem.ts"
import { Regularizer } from "./regularizer.ts"

/** A problem in a plan, as its three parts. */
export interface Model {
  readonly plan: Plan
  readonly problem: Problem
  /** The count of unknowns, and of data. */
  readonly columns: number
  readonly rows: number
  readonly data: DataTerm
  readonly penalty: Regularizer
  readonly feasible: FeasibleSet
  /** The terms that are not quadratic, each with its proximal step: those of the penalty, then the loss. */
  summands(): Work<ReadonlyArray<Summand>>
}

export function* modelOf(plan: Plan, problem: Problem): Work<Model> {
  const [data, penalty] = [new DataTerm(plan, problem), new Regularizer(plan, problem.penalty)]
  return {
    plan,
    problem,
    columns: columnsOf(problem.A),
    rows: rowsOf(problem.A),
    data,
    penalty,
    feasible: yield* FeasibleSet.of(plan, problem),
    summands: cached(function* () {
      return [...(yield* penalty.disjoint()), ...(data.loss ? [yield* summandOf(plan, data.loss)] : [])]
    }),
  }
}

/** J(x), from its definition. */
export function* objectiveAt({ data, penalty, summands }: Model, x: Buffer): Work<number> {
  return (data.loss ? (yield* summands()).at(-1)!.valueAt(x) : yield* data.misfit(x)) + (yield* penalty.value(x))
}
