/** Several methods on one problem, side by side. */
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { Op, Penalty, Solver, type Vec } from "schur"
import type { Frame, Method, Progress, Settings, Transform } from "../protocol.ts"
import type { Model } from "./model.ts"
import { pictureOf } from "./picture.ts"

const FRAME_MILLISECONDS = 80

const TRANSFORMS: Record<Transform, (shape: Vec.Shape) => Op.Operator> = {
  gradient: (shape) => Op.gradient(shape),
  wavelet: (shape) => Op.wavelet(shape, { family: "db4" }),
  identity: (shape) => Op.identity(shape),
}

/** The latest image of a method, with the problem and the options that lead to it. */
export interface Result {
  readonly x: Vec.Vec
  readonly white: number
  readonly problem: Solver.Problem
  readonly options: Solver.SolveOptions
}

export interface Observer {
  readonly onResult: (method: Method, result: Result) => void
  readonly onProgress: (progress: Progress) => void
}

const optionsOf = (method: Method, { p, schedule }: Settings, steps: number): Solver.SolveOptions =>
  (method === "gcgls" || method === "gcgme") && p !== 2
    ? { method: "irls", inner: method, schedule, outerIterations: steps }
    : { method, maxIterations: steps }

const follow = (
  method: Method,
  problem: Solver.Problem,
  white: number,
  settings: Settings,
  { onResult, onProgress }: Observer,
): Effect.Effect<void> => {
  let latest: Solver.Iterate | undefined
  let shownAt = -Infinity

  const show = (state: Frame["state"]): void => {
    if (!latest) return
    const { x, objective, history, iterations, status } = latest
    // With the steps taken as its limit, the problem file of a canceled solve ends at the same step.
    onResult(method, { x, white, problem, options: optionsOf(method, settings, status ? settings.steps : iterations) })
    onProgress({ method, picture: pictureOf(x, white), objective, history, state: status ?? state })
    shownAt = performance.now()
  }

  return Solver.iterate(problem, optionsOf(method, settings, settings.steps)).pipe(
    Stream.runForEach(({ x, objective, history, iterations, method, status }) =>
      Effect.sync(() => {
        // x is read here: once the solver has moved on, reading it would repeat the solve.
        latest = { x, objective, history, iterations, method, status }
        if (status || performance.now() - shownAt >= FRAME_MILLISECONDS) show("running")
      }),
    ),
    Effect.onInterrupt(() => Effect.sync(() => show("canceled"))),
    Effect.catch(({ message }) => Effect.sync(() => onProgress({ method, failure: message }))),
  )
}

export const solve = ({ A, b, white }: Model, settings: Settings, observer: Observer): Effect.Effect<void> => {
  const { transform, p, tau, methods } = settings
  const problem = { A, b, penalty: Penalty.lp(TRANSFORMS[transform](A.domain), { p, tau }) }
  // Solvers yield every few milliseconds, so the fibers share the worker's one thread.
  return Effect.forEach(methods, (method) => follow(method, problem, white, settings, observer), {
    concurrency: "unbounded",
    discard: true,
  })
}
