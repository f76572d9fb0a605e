import * as Effect from "effect/Effect"
import { type Penalty, scale } from "../../penalty/penalty.ts"
import { exponentOf } from "../../penalty/potential.ts"
import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import type { SolverError } from "../problem/errors.ts"
import type { SolveOptions } from "../problem/options.ts"
import { perform } from "../problem/perform.ts"
import type { Problem } from "../problem/problem.ts"
import type { Solution } from "../problem/solution.ts"
import { request } from "../run/request.ts"
import { Path, type PathPoint } from "./path.ts"
import { predictive } from "./predictive.ts"
import { discrepancy, lCurve, type Verdict, type Walk } from "./rules.ts"

type Rule = "sure" | "gcv" | "discrepancy" | "lCurve"

const rules: Record<Rule, (walk: Walk) => Work<Verdict>> = { sure: predictive, gcv: predictive, discrepancy, lCurve }

export interface TauOptions extends Omit<SolveOptions, "x0"> {
  /** "sure" if `noise` is given, and "gcv" otherwise. */
  readonly rule?: Rule
  /** The root mean square of the noise in one entry of b; with C, the noise has the covariance noise²·C. */
  readonly noise?: number
}

export interface TauPoint {
  readonly tau: number
  /** ‖Ax − b‖_{C⁻¹} */
  readonly residual: number
  /** The penalty at x, divided by `tau`. */
  readonly penalty: number
  /** What the rule went by: the estimated error, the squared residual over that of the noise, or the curvature. */
  readonly score?: number | undefined
}

export interface TauChoice {
  /** The τ of the first term that has one above 0. The others keep their ratios to it. */
  readonly tau: number
  readonly penalty: Penalty
  readonly solution: Solution
  /** The values that were tried, from the largest down. */
  readonly path: ReadonlyArray<TauPoint>
  /** Present if the rule singled out no τ, so that `tau` may be far from a good one. It says why. */
  readonly warning?: string
}

export function* choosingTau(problem: Problem, { rule: asked, noise, ...rest }: TauOptions): Work<TauChoice> {
  const rule = check.oneOf("rule", asked ?? (noise === undefined ? "gcv" : "sure"), Object.keys(rules) as Array<Rule>)
  if ((rule === "sure" || rule === "discrepancy") !== (noise !== undefined)) {
    throw new InputError({
      message: `The rule "${rule}" ${noise === undefined ? "needs" : "does not use"} the option noise.`,
    })
  }
  if (noise !== undefined) check.positive("noise", noise)
  const { options } = request(problem, rest)
  const path = yield* Path.of(problem, options)
  const terms = problem.penalty!.terms.filter((term) => term.tau > 0)
  // τ acts as a threshold to the power 2 − p, and as a squared cut-off for p = 2.
  const exponents = terms.map((term) =>
    term._tag === "quadratic" ? 2 : (term._tag === "potential" && exponentOf(term.potential)) || 1,
  )
  const ratio = 2 ** Math.min(...exponents.map((p) => (p > 1 ? p : 2 - p)))
  const scores = new Map<PathPoint, number>()
  const { factor, warning } = yield* rules[rule]({
    path,
    start: (yield* path.upperFactor()) / ratio,
    ratio,
    noise,
    scores,
  })

  const solution = yield* path.solve(factor, problem.b, (yield* path.at(factor)).x, options)
  const [{ tau }] = terms
  const tried = path.points.map((point) => ({
    tau: tau * point.factor,
    residual: Math.sqrt(point.residual),
    penalty: point.size / tau,
    score: scores.get(point),
  }))
  return {
    tau: tau * factor,
    penalty: scale(problem.penalty!, factor),
    solution,
    path: tried.sort((a, b) => b.tau - a.tau),
    ...(warning && { warning }),
  }
}

/**
 * Chooses the size of the penalty from the data, and solves with it. Scaling the data scales the result.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const wave = Vec.real(Array.from({ length: 200 }, (_, k) => Math.sin((Math.PI * k) / 50)))
 * const b = Vec.add(wave, Vec.scale(Vec.random([200], { seed: 1 }), 0.2))
 * const penalty = Penalty.lp(Op.laplacian([200]), { p: 2, tau: 1 })
 * const { solution } = await Effect.runPromise(Solver.chooseTau({ A: Op.identity([200]), b, penalty }))
 * console.log(Vec.norm(Vec.subtract(solution.x, wave)) < Vec.norm(Vec.subtract(b, wave)) / 2) // => true
 * ```
 */
export const chooseTau = (problem: Problem, options: TauOptions = {}): Effect.Effect<TauChoice, SolverError> =>
  perform(() => choosingTau(problem, options)).pipe(Effect.withSpan("schur.chooseTau"))
