/** From a file and flags to k-space with its layout. Of a large scan of slices, only the middle of k-space is read for that. */
import * as Effect from "effect/Effect"
import type { Description } from "../../io/format.ts"
import { loadScan, type ScanFile } from "../../io/scan.ts"
import { middleOf, wholeOf } from "../../io/window.ts"
import type { ReconstructOptions } from "../../mri/recon/reconstruct.ts"
import type { Warning } from "../../mri/scan/warning.ts"
import { range } from "../../vector/axes.ts"
import { InputError } from "../../vector/errors.ts"
import { checkAxes, checkAxis, type Shape } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { openEntry, withAdvice } from "../input.ts"
import { isLarge, loadWindow, previewShape } from "../opened.ts"
import type { Open } from "../disk.ts"
import type { AxisRole } from "../roles.ts"
import { solverOptions } from "./choices.ts"
import { flagName, type ReconFlags } from "./flags.ts"
import { type Model, modelOptions, showInputs } from "./inputs.ts"
import { layoutOf, withSeries } from "./layout.ts"
import { type Parts, partsOf } from "./parts.ts"

export interface Understood {
  readonly kspace: Description
  readonly options: ReconstructOptions
  readonly roles: ReadonlyArray<AxisRole>
  readonly warnings: ReadonlyArray<Warning>
  readonly parts: Parts | undefined
  /** A range along the axis of the parts, or without any the whole. */
  load(start?: number, end?: number): Effect.Effect<Vec, Error>
}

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

export const withInputs =
  (input: string, flags: ReconFlags) =>
  ({ message }: Error): InputError =>
    new InputError({ message: `${showInputs(input, flags)}: ${message}` })

const laidOut = Effect.fnUntraced(function* (input: string, scan: ScanFile, model: Model, flags: ReconFlags) {
  const { kspace } = scan
  const layout = yield* Effect.mapError(
    layoutOf(scan, { ...model.options, ...solverOptions(flags) }),
    withInputs(input, flags),
  )
  const [{ values, ...description }, { roles }, options] = [kspace, layout, withSeries(layout)]
  const warnings = [...(kspace.warnings ?? []), ...model.warnings, ...layout.warnings]
  const parts = partsOf(
    kspace.shape,
    roles.map(({ role }) => role),
    options,
  )
  return { kspace: description, options, roles, warnings, parts }
})

export const understand = Effect.fnUntraced(function* (
  input: string,
  flags: ReconFlags,
  open: Open,
): Effect.fn.Return<Understood, Error> {
  const { variable, maxBytes } = flags
  const trajectoryUnit = flags.trajectory ? undefined : flags.trajectoryUnit
  const { entry, entries } = yield* openEntry(input, { variable, maxBytes, trajectoryUnit }, open)
  yield* checkAxisFlags(entry.shape, flags)
  let model: Model | undefined
  if (isLarge(entry) && !flags.trajectory && !flags.uncentered) {
    const middle = yield* loadWindow(input, entry, middleOf(entry.shape, previewShape(entry)))
    const scan = yield* Effect.mapError(loadScan(input, entries, entry, middle), withAdvice)
    model = yield* modelOptions(scan, flags, open)
    const { parts, ...found } = yield* laidOut(input, scan, model, flags)
    if (parts) {
      const part = (start = 0, end = entry.shape[parts.axis]): Effect.Effect<Vec, Error> =>
        loadWindow(input, entry, wholeOf(entry.shape).with(parts.axis, { start, count: end - start, step: 1 }))
      return { ...found, parts, load: part }
    }
  }
  const scan = yield* Effect.mapError(loadScan(input, entries, entry), withAdvice)
  model ??= yield* modelOptions(scan, flags, open)
  const [found, { values }] = [yield* laidOut(input, scan, model, flags), scan.kspace]
  return {
    ...found,
    load: (start, end) => Effect.sync(() => (end ? range(values, found.parts!.axis, start!, end) : values)),
  }
})
