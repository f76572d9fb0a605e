/** One reconstruction, from an input and flags to files and a summary. It reads through `open`, and saves and prints nothing. */
import * as Effect from "effect/Effect"
import { isBart } from "../../io/bart-layout.ts"
import { openWithCompanion } from "../../io/companions.ts"
import type { File } from "../../io/format.ts"
import { imageFiles, isPlaced } from "../../io/image-files.ts"
import { readScan } from "../../io/scan.ts"
import { loadEncoder } from "../../io/write.ts"
import { reconstruct, type ReconstructOptions } from "../../mri/recon/reconstruct.ts"
import { InputError } from "../../vector/errors.ts"
import { checkAxes, checkAxis, type Shape } from "../../vector/shape.ts"
import { withAdvice } from "../input.ts"
import type { Open } from "../problem-file.ts"
import { checkStrictly } from "../warnings.ts"
import { conflictIn, conflictWith, solverOptions } from "./choices.ts"
import { flagName, type ReconFlags } from "./flags.ts"
import { modelOptions, showInputs } from "./inputs.ts"
import { layoutOf, withSeries } from "./layout.ts"
import { type Summary, summaryOf } from "./summary.ts"

export interface Outcome {
  /** One, or a `.cfl` and its `.hdr`. */
  readonly files: ReadonlyArray<File>
  readonly shape: Shape
  readonly kspaceShape: Shape
  readonly summary: Summary
}

const refuse = (message: string | undefined): Effect.Effect<void, InputError> =>
  message === undefined ? Effect.void : Effect.fail(new InputError({ message }))

/** The library checks these too, but cannot name the flag. */
const checkAxisFlags = (shape: Shape, flags: ReconFlags): Effect.Effect<void, Error> =>
  Effect.try({
    try: () => {
      for (const key of ["axes", "chopped", "uncentered"] as const) checkAxes(flagName(key), shape, flags[key])
      for (const key of ["coilAxis", "readoutAxis", "partsAxis", "repeatAxis", "seriesAxis"] as const)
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
    Effect.mapError(
      readScan(file, { variable: flags.variable, trajectoryUnit: flags.trajectory ? undefined : flags.trajectoryUnit }),
      withAdvice,
    ),
  )
  const { kspace } = scan
  yield* checkAxisFlags(kspace.shape, flags)
  const withInputs = ({ message }: Error): InputError =>
    new InputError({ message: `${showInputs(input, flags)}: ${message}` })
  const model = yield* modelOptions(scan, flags, open)
  const layout = yield* Effect.mapError(
    layoutOf(scan, { ...model.options, ...solverOptions(flags), onStep }),
    withInputs,
  )
  const { roles } = layout
  const options = withSeries(layout)
  yield* refuse(conflictWith(flags, options, kspace.shape))
  const early = [...(kspace.warnings ?? []), ...model.warnings, ...layout.warnings]
  yield* checkStrictly(input, early, flags.strict)

  const result = yield* Effect.mapError(reconstruct(kspace.values, options), withInputs)
  const warnings = [...early, ...result.warnings]
  yield* checkStrictly(input, warnings, flags.strict)
  const origin = {
    kspace,
    bart: isBart(input),
    options,
    roles: roles.map(({ role }) => role),
    voxelSizeMm: flags.voxelSizeMm,
  }
  const trajectoryUnit = flags.trajectory ? (flags.trajectoryUnit ?? "cycles") : kspace.storedTrajectoryUnit
  return {
    files: yield* imageFiles(flags.output, result.x, origin),
    shape: result.x.shape,
    kspaceShape: kspace.shape,
    summary: summaryOf(result, { roles, oriented: isPlaced(origin), trajectoryUnit, warnings }),
  }
})
