import { openPlan, using } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { compile } from "../../operator/core/compile.ts"
import { sizeOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { DataTerm } from "../problem/data-term.ts"
import type { SolveOptions } from "../problem/options.ts"
import type { Problem } from "../problem/problem.ts"
import { warmCg } from "./warm-cg.ts"

/** A smaller residual is within the error of a fast AᴴA. */
const SETTLED = 1e-5

/** A rough complex least-squares image: a few steps of CG on the normal equations, where AᴴA is much faster than A. */
export const normalSteps = (problem: Problem, steps: number, precision?: SolveOptions["precision"]): Work<Vec> =>
  using(openPlan(true, precision), function* (plan) {
    const data = new DataTerm(plan, problem)
    const size = sizeOf(problem.A.domain)
    const [x, c] = [plan.vector(size), plan.vector(size)]
    yield* data.backProject(c)
    yield* warmCg(plan, size, yield* compile(plan, yield* data.normal()), undefined, steps).solve(c, x, SETTLED)
    return plan.read(x, problem.A.domain)
  })
