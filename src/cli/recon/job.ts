/** One reconstruction, from an input and flags to files and a summary. It reads through `open`, and saves and prints nothing. */
import * as Effect from "effect/Effect"
import { isBart } from "../../io/bart-layout.ts"
import { openWithCompanion } from "../../io/companions.ts"
import type { File } from "../../io/format.ts"
import { imageFiles } from "../../io/image-files.ts"
import { readScan, scanOptions } from "../../io/scan.ts"
import { loadEncoder } from "../../io/write.ts"
import { reconstruct, type ReconstructOptions } from "../../mri/recon/reconstruct.ts"
import { InputError } from "../../vector/errors.ts"
import { checkAxes, checkAxis, type Shape } from "../../vector/shape.ts"
import { withAdvice } from "../input.ts"
import type { Open } from "../problem-file.ts"
import { conflictIn, conflictWith, solverOptions } from "./choices.ts"
import { flagName, type ReconFlags } from "./flags.ts"
import { modelOptions, showInputs } from "./inputs.ts"
import { type Summary, summaryOf } from "./summary.ts"

export interface Outcome {
  /** One, or a `.cfl` and its `.hdr`. */
  readonly files: ReadonlyArray<File>
  readonly shape: Shape
  readonly summary: Summary
}

const refuse = (message: string | undefined): Effect.Effect<void, InputError> =>
  message === undefined ? Effect.void : Effect.fail(new InputError({ message }))

/** The library checks these too, but cannot name the flag. */
const checkAxisFlags = (shape: Shape, flags: ReconFlags): Effect.Effect<void, Error> =>
  Effect.try({
    try: () => {
      checkAxes("--axes", shape, flags.axes)
      for (const key of ["coilAxis", "readoutAxis"] as const)
        if (flags[key] !== undefined) checkAxis(flagName(key), shape, flags[key])
    },
    catch: (error) => error as Error,
  })

export const reconJob = Effect.fnUntraced(function* (
  input: string,
  flags: ReconFlags,
  open: Open,
  onStep?: ReconstructOptions["onStep"],
): Effect.fn.Return<Outcome, Error> {
  yield* refuse(conflictIn(flags))
  yield* loadEncoder(flags.output)
  const scan = yield* Effect.flatMap(openWithCompanion(input, open), (file) =>
    Effect.mapError(readScan(file, { variable: flags.variable }), withAdvice),
  )
  const { kspace } = scan
  yield* checkAxisFlags(kspace.shape, flags)
  const options = scanOptions(scan, { ...(yield* modelOptions(scan, flags, open)), ...solverOptions(flags), onStep })
  yield* refuse(conflictWith(flags, options, kspace.shape))

  const result = yield* Effect.mapError(
    reconstruct(kspace.values, options),
    ({ message }) => new InputError({ message: `${showInputs(input, flags)}: ${message}` }),
  )
  const origin = { kspace, bart: isBart(input), options, voxelSizeMm: flags.voxelSizeMm }
  return { files: yield* imageFiles(flags.output, result.x, origin), shape: result.x.shape, summary: summaryOf(result) }
})
