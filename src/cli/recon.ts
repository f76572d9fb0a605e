/** `schur recon` */
import * as Effect from "effect/Effect"
import { Io } from "../io/index.ts"
import { loadEncoder } from "../io/write.ts"
import { reconstruct, type ReconstructOptions } from "../mri/reconstruct.ts"
import type { Sparsity as Regularizer } from "../mri/regularizer.ts"
import { InputError } from "../vector/errors.ts"
import { checkAxes, showShape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { checkTarget, load, save } from "./disk.ts"
import { reportStep, showEnding } from "./outcome.ts"
import { withProgress } from "./progress.ts"
import type { Terminal } from "./terminal.ts"

export interface ReconFlags {
  readonly output: string
  readonly variable?: string
  readonly axes?: ReadonlyArray<number>
  readonly mask?: string
  readonly penalty?: "none" | Regularizer["kind"]
  readonly tau?: number
  readonly p?: number
  readonly wavelet?: Extract<Regularizer, { kind: "wavelet" }>["family"]
  readonly levels?: number
  readonly solver?: ReconstructOptions["method"]
  readonly iterations?: number
  readonly json?: boolean
}

const refuse = (message: string): Effect.Effect<never, InputError> => Effect.fail(new InputError({ message }))

/** A flag without effect is refused, since whoever gave it expects one. */
const regularizerOf = (flags: ReconFlags): Effect.Effect<Regularizer | undefined, InputError> => {
  const { tau, p, wavelet: family, levels, penalty: kind = tau === undefined ? "none" : "wavelet" } = flags
  const unused = {
    none: ["tau", "p", "wavelet", "levels", "solver", "iterations"],
    tv: ["wavelet", "levels"],
    wavelet: [],
  } as const
  const idle = unused[kind].find((flag) => flags[flag] !== undefined)
  if (idle)
    return refuse(
      flags.penalty ? `--${idle} has no effect with --penalty ${kind}.` : `--${idle} needs a penalty: give --tau.`,
    )
  if (kind === "none") return Effect.succeed(undefined)
  if (tau === undefined) return refuse(`--penalty ${kind} needs --tau, its weight in the data's units.`)
  if (flags.solver?.startsWith("gcg") && p !== 2)
    return refuse(`--solver ${flags.solver} needs --p 2. For another p, use irls.`)
  return Effect.succeed(kind === "tv" ? { kind, tau, p } : { kind, tau, p, family, levels })
}

const readArray = (path: string, variable: string | undefined, advice: string): Effect.Effect<Vec, Error> =>
  load(path).pipe(
    Effect.flatMap((file) => Io.read(file, { variable })),
    Effect.map(({ values }) => values),
    Effect.catchTag("FormatError", (error) => refuse(error.variables ? `${error.message} ${advice}` : error.message)),
  )

export const recon = Effect.fnUntraced(function* (input: string, flags: ReconFlags, { stdout, stderr }: Terminal) {
  const { output, axes, iterations: maxIterations } = flags
  const penalty = yield* regularizerOf(flags)
  yield* checkTarget(output, flags.mask ? [input, flags.mask] : [input])
  yield* loadEncoder(output)
  const kspace = yield* readArray(input, flags.variable, "Choose one with --variable.")
  const mask = flags.mask ? yield* readArray(flags.mask, undefined, "Give --mask a file with one.") : undefined
  yield* Effect.try({ try: () => checkAxes("--axes", kspace.shape, axes), catch: (error) => error as Error })

  const { x, ...solution } = yield* withProgress(stderr, (report) =>
    reconstruct(kspace, {
      axes,
      mask,
      penalty: penalty ?? { kind: "none" },
      method: flags.solver,
      maxIterations,
      onStep: (step) => reportStep(report, step, maxIterations),
    }),
  ).pipe(Effect.catch(({ message }) => refuse(`${input}${flags.mask ? ` with --mask ${flags.mask}` : ""}: ${message}`)))

  for (const file of yield* Io.write(output, x, axes?.length === 2 ? { axes } : {})) yield* save(file)
  if (flags.json) stdout.write(`${JSON.stringify({ ...solution, tau: penalty?.tau ?? 0 })}\n`)
  else {
    const how = penalty ? showEnding(solution) : "the plain inverse FFT"
    stdout.write(`Wrote ${output}, of shape ${showShape(x.shape)}: ${how}.\n`)
  }
})
