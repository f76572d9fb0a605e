import * as Effect from "effect/Effect"
import type { Solver, Vec } from "../../src/index.ts"
import { fail } from "../law.ts"
import * as M from "../oracle/matrix.ts"
import { sameShape } from "../shape.ts"

/** What a solver must give back. The laws check each optional field that is there. */
export interface Answer {
  readonly x: Vec.Vec
  readonly objective?: number
  readonly history?: ReadonlyArray<number>
  readonly gap?: number | undefined
}

/** A solver under test. It must obey `maxIterations` and `tolerance`. */
export type Solve = (
  problem: Solver.Problem,
  options: Solver.Options,
) => Effect.Effect<Answer, unknown> | Promise<Answer> | Answer

export interface SolverOptions {
  /** Passed to every solve. The tolerances follow its `precision`. */
  readonly options?: Solver.SolveOptions
  /** The relative error left in x by a solver that stops short of rounding, such as one that watches the objective. */
  readonly accuracy?: number
}

/** A solver as the laws call it. */
export interface Subject {
  readonly epsilon: number
  readonly accuracy: number
  run(problem: Solver.Problem, options?: Solver.Options): Promise<Omit<Answer, "x"> & { readonly x: M.Matrix }>
}

export const subjectOf = (solve: Solve, { options, accuracy = 0 }: SolverOptions): Subject => ({
  epsilon: options?.precision === "float32" ? 2 ** -23 : Number.EPSILON,
  accuracy,
  run: async (problem, own) => {
    const started = solve(problem, { ...options, ...own })
    const { x, objective, history, gap } = await (Effect.isEffect(started) ? Effect.runPromise(started) : started)
    if (!sameShape(x.shape, problem.A.domain)) fail(`x has the shape [${x.shape}], not [${problem.A.domain}]`)
    return { x: M.fromVec(x), objective, history, gap }
  },
})

/** Asks for all that the precision can give. */
export const fully = ({ epsilon }: Subject): Solver.Options => ({ tolerance: 4 * epsilon, maxIterations: 2000 })

/** Asks for exactly this many steps. */
export const steps = (count: number): Solver.Options => ({ tolerance: 0, maxIterations: count })
