import type * as Effect from "effect/Effect"
import { using } from "../../runtime/machine/plan.ts"
import type { SolverError } from "../problem/errors.ts"
import type { SolveOptions } from "../problem/options.ts"
import { perform } from "../problem/perform.ts"
import type { Problem } from "../problem/problem.ts"
import { stack } from "../problem/stacking.ts"
import { choose, type Explanation } from "./choice.ts"
import { checkedModel, planFor, request } from "./request.ts"

/**
 * Says which method `solve` would pick, and why, without solving.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.lp(Op.wavelet([64, 64], { family: "db2" }), { p: 1, tau: 0.1 })
 * const problem = { A: Op.fourier([64, 64]), b: Vec.random([64, 64], { seed: 1 }), penalty }
 * console.log((await Effect.runPromise(Solver.explain(problem))).method) // => fista
 * ```
 */
export const explain = (problem: Problem, options: SolveOptions = {}): Effect.Effect<Explanation, SolverError> =>
  perform(() => {
    const checked = request(problem, options)
    const asked = stack(checked.problem, checked.options)
    return using(planFor(asked), function* (plan) {
      return yield* choose(yield* checkedModel(plan, asked.problem), asked.options)
    })
  })
