/** `schur recon` */
import * as Effect from "effect/Effect"
import { isNifti } from "../../io/image-files.ts"
import { ProvidedMachine } from "../../runtime/machine/provided-machine.ts"
import { InputError } from "../../vector/errors.ts"
import { showShape } from "../../vector/shape.ts"
import { checkTarget, readFile, save } from "../disk.ts"
import { withProgress } from "../progress.ts"
import { print, printJson, type Terminal } from "../terminal.ts"
import { printWarnings } from "../warnings.ts"
import type { ReconFlags } from "./flags.ts"
import { inputsOf } from "./inputs.ts"
import { reconJob } from "./job.ts"
import { Meter, metered } from "./meter.ts"
import { doubtsAboutReplacing } from "./replacing.ts"
import { showSummary } from "./summary.ts"

export const recon = Effect.fnUntraced(function* (input: string, flags: ReconFlags, terminal: Terminal) {
  const { stderr } = terminal
  yield* checkTarget(flags.output, inputsOf(input, flags))
  if (flags.report) yield* checkTarget(flags.report, inputsOf(input, flags))
  const replacing = yield* doubtsAboutReplacing(flags.output)
  if (flags.strict && replacing.length)
    return yield* new InputError({ message: `${flags.output} looks like a raw scan. It is kept, because of --strict.` })
  // Before the solve, while there is time to stop.
  printWarnings(terminal, replacing)
  // The workers start while the files are read.
  ;(yield* ProvidedMachine)?.pool?.start()
  const { files, shape, kspaceShape, summary } = yield* withProgress(stderr, (report) =>
    stderr.isTTY
      ? metered(new Meter(flags), report, (watcher) => reconJob(input, flags, readFile, watcher))
      : reconJob(input, flags, readFile),
  )
  for (const file of files) yield* save(file)
  printWarnings(terminal, summary.warnings)
  if (flags.json) printJson(terminal, { ...summary, warnings: [...replacing, ...summary.warnings] })
  else
    print(terminal, [
      `Wrote ${flags.output}, of shape ${showShape(shape)}${flags.report ? `, and ${flags.report}` : ""}.`,
      ...showSummary(summary, kspaceShape, isNifti(flags.output)),
    ])
})
