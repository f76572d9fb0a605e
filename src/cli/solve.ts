/** `schur solve` */
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { ProblemFile } from "../io/problems.ts"
import { loadEncoder, write } from "../io/write.ts"
import * as Solver from "../solver/index.ts"
import { InputError } from "../vector/errors.ts"
import { showShape } from "../vector/shape.ts"
import { checkTarget, save } from "./disk.ts"
import { reportStep, showEnding } from "./outcome.ts"
import { type Open, readProblem } from "./problem-file.ts"
import { type Report, withProgress } from "./progress.ts"
import type { Terminal } from "./terminal.ts"

export interface SolveFlags {
  readonly output: string
  readonly json?: boolean
}

const watched = (
  { problem, options }: ProblemFile,
  report: Report,
): Effect.Effect<Solver.Solution, Solver.SolverError> =>
  Solver.iterate(problem, options).pipe(
    Stream.tap((step) => Effect.sync(() => reportStep(report, step, options.maxIterations ?? options.outerIterations))),
    Stream.filter((step): step is Solver.Solution => step.status !== undefined),
    // Spreading reads x while the solver still holds it.
    Stream.map((solution) => ({ ...solution })),
    Stream.runLast,
    Effect.map(Option.getOrThrow),
  )

export const solve = Effect.fnUntraced(function* (
  input: string,
  { output, json }: SolveFlags,
  { stdout, stderr }: Terminal,
  open?: Open,
) {
  yield* checkTarget(output, [])
  yield* loadEncoder(output)
  const { inputs, problem, options } = yield* readProblem(input, open)
  yield* checkTarget(output, inputs)

  const { x, ...solution } = yield* withProgress(stderr, (report) =>
    stderr.isTTY ? watched({ problem, options }, report) : Solver.solve(problem, options),
  ).pipe(Effect.mapError(({ message }) => new InputError({ message: `${input}: ${message}` })))

  for (const file of yield* write(output, x)) yield* save(file)
  const taus = problem.penalty?.terms.map(({ tau }) => tau) ?? []
  stdout.write(
    json
      ? `${JSON.stringify({ ...solution, tau: taus.length > 1 ? taus : (taus[0] ?? 0) })}\n`
      : `Wrote ${output}, of shape ${showShape(x.shape)}: ${showEnding(solution)}.\n`,
  )
})
