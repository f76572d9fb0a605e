import type * as Effect from "effect/Effect"
import { using } from "../../runtime/machine/plan.ts"
import { choose } from "./choice.ts"
import type { SolverError } from "../problem/errors.ts"
import { Model } from "../problem/model.ts"
import type { MethodName, SolveOptions } from "../problem/options.ts"
import { perform } from "../problem/perform.ts"
import type { Problem } from "../problem/problem.ts"
import { request } from "./solve.ts"

/** What `solve` would do. The method and the preconditioner can be passed to it as options. */
export interface Explanation {
  readonly method: MethodName
  readonly preconditioner?: SolveOptions["preconditioner"]
  /** One sentence, for people. */
  readonly reason: string
}

/** Says which method `solve` would pick, and why, without solving. */
export const explain = (problem: Problem, options: SolveOptions = {}): Effect.Effect<Explanation, SolverError> =>
  perform(() => {
    const asked = request(problem, options)
    return using(asked.open(), function* (plan) {
      return yield* choose(yield* Model.of(plan, asked.problem), asked.options)
    })
  })
