/** No output may overwrite an input, also not that of another job. Only the whole batch can tell. */
import { statSync } from "node:fs"
import * as Effect from "effect/Effect"
import { InputError } from "../../vector/errors.ts"
import { withCompanion } from "../disk.ts"
import { candidatesFor, filesNamedBy } from "../problem-file.ts"
import { inputsOf } from "../recon/inputs.ts"
import { realPathOf } from "./confinement.ts"
import type { Job } from "./job.ts"
import { targetsOf } from "./claim.ts"
import { readerUnder } from "./reader.ts"

/** The same for all names of one file. */
const identityOf = (path: string): string => {
  try {
    const { dev, ino } = statSync(path, { bigint: true })
    return `${dev}:${ino}`
  } catch {
    return realPathOf(path)
  }
}

const sourcesOf = ({ kind, input, output, flags }: Job): Effect.Effect<ReadonlyArray<string>> =>
  kind === "scan"
    ? Effect.succeed(inputsOf(input, { ...flags, output }))
    : Effect.match(filesNamedBy(input, readerUnder(undefined).open), {
        onSuccess: (files) => [input, ...files.flatMap((file) => candidatesFor(input, file))],
        // Its job will say what is wrong with it.
        onFailure: () => [input],
      })

export const checkOverlap = Effect.fnUntraced(function* (jobs: ReadonlyArray<Job>) {
  const oneForEachInput = new Map(jobs.map((job) => [job.input, job])).values()
  const sources = new Set((yield* Effect.forEach(oneForEachInput, sourcesOf)).flat().flatMap(withCompanion))
  const identities = new Set([...sources].map(identityOf))
  const clash = jobs.flatMap(({ output }) => targetsOf(output)).find((target) => identities.has(identityOf(target)))
  if (clash)
    return yield* new InputError({ message: `${clash}: The output would overwrite an input. Choose another --out.` })
})
