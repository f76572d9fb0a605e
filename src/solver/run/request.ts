import { structureOf } from "../../operator/core/simplify.ts"
import { operatorOf } from "../../penalty/penalty.ts"
import { openPlan, type Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { checkSemidefinite } from "../estimate/definiteness.ts"
import { type Model, modelOf } from "../problem/model.ts"
import { checkOptions, type SolveOptions } from "../problem/options.ts"
import { checkProblem, type Problem } from "../problem/problem.ts"
import { checkRange } from "../problem/range.ts"
import { asInterpolation } from "../reweighted/focuss.ts"

/** A problem and options that have been checked. */
export interface Request {
  readonly problem: Problem
  readonly options: SolveOptions
}

export const request = (stated: Problem, given: SolveOptions): Request => {
  const options = checkOptions(given, checkProblem(stated).A)
  checkRange(stated.b, options.precision)
  return { problem: options.method === "focuss" ? asInterpolation(stated) : { ...stated }, options }
}

/** Whether the problem needs imaginary parts anywhere. */
const isComplex = ({ problem: { A, b, C, penalty }, options: { x0, preconditioner } }: Request): boolean => {
  const terms = penalty?.terms ?? []
  const operators = [A, C, ...terms.map(operatorOf), typeof preconditioner === "object" ? preconditioner : undefined]
  return (
    [b, x0, ...terms.map((term) => term.prior)].some((v) => v?.im) || operators.some((M) => M && !structureOf(M).real)
  )
}

export const planFor = (asked: Request): Plan => openPlan(isComplex(asked), asked.options.precision)

/** The problem in a plan, once the checks that take products have passed. */
export function* checkedModel(plan: Plan, problem: Problem): Work<Model> {
  const model = yield* modelOf(plan, problem)
  if (model.data.C) yield* checkSemidefinite(plan, "C", model.data.C)
  for (const { R } of model.penalty.quadratics) yield* checkSemidefinite(plan, "R", R)
  return model
}
