import { columnsOf, rowsOf } from "../../operator/core/operator.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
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
}

export function* modelOf(plan: Plan, problem: Problem): Work<Model> {
  return {
    plan,
    problem,
    columns: columnsOf(problem.A),
    rows: rowsOf(problem.A),
    data: new DataTerm(plan, problem),
    penalty: new Regularizer(plan, problem.penalty),
    feasible: yield* FeasibleSet.of(plan, problem),
  }
}

/** J(x), from its definition. */
export function* objectiveAt({ data, penalty }: Model, x: Buffer): Work<number> {
  return (yield* data.misfit(x)) + (yield* penalty.value(x))
}
