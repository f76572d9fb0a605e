/** `schur solve` */
import * as Effect from "effect/Effect"
import type { ProblemFile } from "../io/problem/types.ts"
import { loadEncoder, write } from "../io/write.ts"
import { doubtsAboutEnding } from "../mri/recon/ending.ts"
import type { Step } from "../solver/problem/options.ts"
import { solve as solveWith } from "../solver/run/solve.ts"
import { InputError } from "../vector/errors.ts"
import { showShape } from "../vector/shape.ts"
import { checkTarget, type Open, save } from "./disk.ts"
import { reportStep, showEnding } from "./outcome.ts"
import { readProblem } from "./problem-file.ts"
import { withProgress } from "./progress.ts"
import { idleWhite, shadesOf, type White } from "./shades.ts"
import { print, printJson, type Terminal } from "./terminal.ts"
import { checkStrictly, printWarnings } from "./warnings.ts"

export interface SolveFlags {
  readonly output: string
  readonly white?: White
  readonly strict?: boolean
  readonly json?: boolean
}

/** Solves the problem that was read from `input`. The summary is what `--json` prints. */
export const solveProblem = Effect.fnUntraced(function* (
  input: string,
  { problem, options, warnings: ofFiles }: ProblemFile,
  strict: boolean | undefined,
  onStep?: (step: Step) => void,
) {
  const { x, ...solution } = yield* Effect.mapError(
    solveWith(problem, { ...options, onStep }),
    ({ message }) => new InputError({ message: `${input}: ${message}` }),
  )
  const taus = problem.penalty?.terms.map(({ tau }) => tau) ?? []
  const warnings = [...(ofFiles ?? []), ...doubtsAboutEnding(solution, options.tolerance ?? 0)]
  yield* checkStrictly(input, warnings, strict)
  return { x, summary: { ...solution, tau: taus.length > 1 ? taus : (taus[0] ?? 0), warnings } }
})

export const solve = Effect.fnUntraced(function* (
  input: string,
  { output, strict, white, json }: SolveFlags,
  terminal: Terminal,
  open?: Open,
) {
  const idle = idleWhite(output, white)
  if (idle) return yield* new InputError({ message: idle })
  yield* checkTarget(output, [])
  yield* loadEncoder(output)
  const { inputs, problem, options, warnings } = yield* readProblem(input, open)
  yield* checkTarget(output, inputs)

  const { stderr } = terminal
  const limit = options.maxIterations ?? options.outerIterations
  const { x, summary } = yield* withProgress(stderr, (report) =>
    solveProblem(
      input,
      { problem, options, warnings },
      strict,
      stderr.isTTY ? (step) => reportStep(report, step, limit) : undefined,
    ),
  )

  for (const file of yield* write(output, x, shadesOf(white))) yield* save(file)
  printWarnings(terminal, summary.warnings)
  if (json) printJson(terminal, summary)
  else print(terminal, [`Wrote ${output}, of shape ${showShape(x.shape)}: ${showEnding(summary)}.`])
})
