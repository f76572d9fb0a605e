/** One reconstruction, from an input and flags to files and a summary. It reads through `open`, and saves and prints nothing. */
import * as Effect from "effect/Effect"
import { isBart } from "../../io/bart-layout.ts"
import type { File } from "../../io/format.ts"
import { imageFiles, isPlaced, type Origin } from "../../io/image-files.ts"
import { loadEncoder } from "../../io/write.ts"
import { reconstructOn } from "../../mri/recon/reconstruct.ts"
import { InputError } from "../../vector/errors.ts"
import type { Shape } from "../../vector/shape.ts"
import type { Open } from "../disk.ts"
import { shadesOf } from "../shades.ts"
import { checkStrictly } from "../warnings.ts"
import { conflictIn, conflictWith } from "./choices.ts"
import type { ReconFlags } from "./flags.ts"
import type { Watcher } from "./meter.ts"
import { reconstructInParts } from "./parts.ts"
import { type Made, type Summary, summaryOf } from "./summary.ts"
import { understand, type Understood, withInputs } from "./understand.ts"

export interface Outcome {
  /** The image, as one file or as a `.cfl` and its `.hdr`, and then any report. */
  readonly files: ReadonlyArray<File>
  readonly shape: Shape
  readonly kspaceShape: Shape
  readonly summary: Summary
}

const refuse = (message: string | undefined): Effect.Effect<void, InputError> =>
  message === undefined ? Effect.void : Effect.fail(new InputError({ message }))

export const originOf = (
  input: string,
  { kspace, options, roles }: Pick<Understood, "kspace" | "options" | "roles">,
  { voxelSizeMm }: ReconFlags,
): Origin => ({
  kspace,
  bart: isBart(input),
  options,
  roles: roles.map(({ role }) => role),
  voxelSizeMm,
})

/** The image of a scan that is understood. */
export const imageOf = Effect.fnUntraced(function* (
  input: string,
  { kspace, roles, parts, load, ...understood }: Understood,
  flags: ReconFlags,
  { onStart, onPart, onStage, onStep }: Watcher = {},
): Effect.fn.Return<Made, Error> {
  const [options, names] = [{ ...understood.options, onStep }, roles.map(({ role }) => role)]
  yield* refuse(conflictWith(flags, options, kspace.shape))
  yield* checkStrictly(input, understood.warnings, flags.strict)
  onStart?.({
    penalty: options.penalty?.kind ?? "adaptive",
    maps: !options.maps && kspace.shape[names.indexOf("coil")] > 1,
  })
  const result = yield* Effect.mapError(
    parts
      ? reconstructInParts({ parts, length: kspace.shape[parts.axis], roles: names, load, onPart }, options, {
          onStage,
          parted: true,
        })
      : Effect.flatMap(load(), (values) => reconstructOn({ onStage }, values, options)),
    withInputs(input, flags),
  )
  const warnings = [...understood.warnings, ...result.warnings]
  yield* checkStrictly(input, warnings, flags.strict)
  const origin = originOf(input, { kspace, options, roles }, flags)
  const trajectoryUnit = flags.trajectory ? (flags.trajectoryUnit ?? "cycles") : kspace.storedTrajectoryUnit
  return {
    x: result.x,
    origin,
    summary: summaryOf(result, { roles, oriented: isPlaced(origin), trajectoryUnit, warnings, parts }),
  }
})

export const reconJob = Effect.fnUntraced(function* (
  input: string,
  flags: ReconFlags,
  open: Open,
  watcher?: Watcher,
): Effect.fn.Return<Outcome, Error> {
  yield* refuse(conflictIn(flags))
  yield* loadEncoder(flags.output)
  const understood = yield* understand(input, flags, open)
  const made = yield* imageOf(input, understood, flags, watcher)
  const { x, origin, summary } = made
  const files = [...(yield* imageFiles(flags.output, x, origin, shadesOf(flags.white)))]
  if (flags.report) {
    const [{ reportFile }, { plainImages }] = yield* Effect.promise(() =>
      Promise.all([import("./report.ts"), import("./views.ts")]),
    )
    files.push(reportFile(flags.report, input, flags, yield* plainImages(understood), made))
  }
  return { files, shape: x.shape, kspaceShape: origin.kspace.shape, summary }
})
