import * as Effect from "effect/Effect"
import type { Solver, Vec } from "../../src/index.ts"
import { atMost, fail } from "../law.ts"
import * as M from "../oracle/matrix.ts"
import { checkAccuracy } from "../settings.ts"
import { sameShape } from "../shape.ts"

/** What a solver must give back. The laws check each optional field that is there. */
export interface Answer {
  readonly x: Vec.Vec
  readonly objective?: number
  readonly history?: ReadonlyArray<number>
  readonly gap?: number | undefined
  /** If a number, the steps taken. */
  readonly iterations?: unknown
  /** If "converged", a claim that x is the minimizer. */
  readonly status?: unknown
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

/** An answer, with x as a column. */
export type Found = Omit<Answer, "x"> & { readonly x: M.Matrix }

/** A solver as the laws call it. */
export interface Subject {
  readonly epsilon: number
  readonly accuracy: number
  run(problem: Solver.Problem, options?: Solver.Options): Promise<Found>
}

export const subjectOf = (solve: Solve, { options, accuracy = 0 }: SolverOptions): Subject => {
  checkAccuracy(accuracy)
  return {
    epsilon: options?.precision === "float32" ? 2 ** -23 : Number.EPSILON,
    accuracy,
    run: async (problem, own) => {
      const started = solve(problem, { ...options, ...own })
      const answer = await (Effect.isEffect(started) ? Effect.runPromise(started) : started)
      if (!answer?.x?.shape) fail("it gives no vector x")
      const { x, objective, history, gap, iterations, status } = answer
      if (!sameShape(x.shape, problem.A.domain)) fail(`x has the shape [${x.shape}], not [${problem.A.domain}]`)
      return { x: M.fromVec(x), objective, history, gap, iterations, status }
    },
  }
}

/** The steps that an answer admits to. Its history may also hold the start. */
export const checkSteps = ({ iterations, history }: Found, limit: number): void => {
  if (history) atMost(`with maxIterations ${limit}, the length of the history`, history.length, limit + 1)
  if (typeof iterations !== "number") return
  atMost(`with maxIterations ${limit}, the count of iterations`, iterations, limit)
  if (iterations > 0 && history?.length === 0) fail(`it counts ${iterations} iterations, but its history is empty`)
}

/** Asks for all that the precision can give. */
export const fully = ({ epsilon }: Subject): Solver.Options => ({ tolerance: 4 * epsilon, maxIterations: 2000 })

/** Asks for exactly this many steps. */
export const steps = (count: number): Solver.Options => ({ tolerance: 0, maxIterations: count })
