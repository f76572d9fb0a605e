/** `schur demo` */
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { makeFolder, save } from "../disk.ts"
import { withProgress } from "../progress.ts"
import type { Terminal } from "../terminal.ts"
import { runExperiment, SETUP } from "./experiment.ts"
import { page } from "./page.ts"
import { draw } from "./pictures.ts"
import { textTable } from "./table.ts"

const REPORT = "index.html"

export const demo = Effect.fnUntraced(function* (folder: string, { stdout, stderr }: Terminal) {
  yield* makeFolder(folder)
  const { size, angles, samples, tau } = SETUP
  stdout.write(`A rotating Halbach magnet: ${size} × ${size} pixels from ${angles} readouts of ${samples} samples.\n`)
  stdout.write(`IRLS with τ = ${tau}: 10 reweightings of 10 conjugate gradient steps.\n\n`)
  const experiment = yield* withProgress(stderr, runExperiment)
  stdout.write(`${textTable(experiment.comparisons)}\n\n`)

  const pictures = yield* draw(experiment)
  const report = { name: REPORT, bytes: page(experiment, pictures) }
  for (const { name, bytes } of [...pictures.files, report]) yield* save({ name: join(folder, name), bytes })
  stdout.write(`Wrote ${pictures.files.length} pictures and a report. Open ${join(folder, REPORT)}\n`)
})
