/** Does one job in this process. */
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import type { File } from "../../io/format.ts"
import { write } from "../../io/write.ts"
import { Penalty } from "../../penalty/penalty.ts"
import { InputError } from "../../vector/errors.ts"
import { checkTarget, makeFolder, type Open } from "../disk.ts"
import { readProblem } from "../problem-file.ts"
import { reconJob } from "../recon/job.ts"
import { shadesOf } from "../shades.ts"
import { solveProblem } from "../solve.ts"
import { recordPath } from "./claim.ts"
import type { Roots } from "./confinement.ts"
import type { Job, Solution } from "./job.ts"
import { commit, confineOutput, removeDrafts } from "./outputs.ts"
import { readerUnder } from "./reader.ts"
import { recordFile } from "./record.ts"

interface Computed {
  readonly files: ReadonlyArray<File>
  readonly summary: { readonly history: unknown }
}

const problemJob = Effect.fnUntraced(function* ({ input, output, flags: { tau, strict, white } }: Job, open: Open) {
  const { problem, options, warnings } = yield* readProblem(input, open)
  const terms = problem.penalty?.terms ?? []
  if (typeof tau === "number" && terms.length !== 1)
    return yield* new InputError({
      message: `${input}: --tau-sweep needs a problem with one penalty, but this has ${terms.length}.`,
    })
  const penalty = typeof tau === "number" ? new Penalty([{ ...terms[0], tau }]) : problem.penalty
  const { x, summary } = yield* solveProblem(input, { problem: { ...problem, penalty }, options, warnings }, strict)
  return { files: yield* write(output, x, shadesOf(white)), summary }
})

const compute = (job: Job, open: Open): Effect.Effect<Computed, Error> =>
  job.kind === "problem" ? problemJob(job, open) : reconJob(job.input, { ...job.flags, output: job.output }, open)

export const performJob = Effect.fnUntraced(function* (
  job: Job,
  roots: Roots,
  requested?: number,
): Effect.fn.Return<Solution, Error> {
  const { output } = job
  yield* confineOutput(roots, output)
  yield* removeDrafts(roots, output)
  const { open, digests, checkRefusals } = readerUnder(roots)
  const { files, summary } = yield* Effect.tapError(compute(job, open), () => checkRefusals)
  yield* checkRefusals

  yield* confineOutput(roots, output)
  yield* makeFolder(dirname(output))
  for (const target of [output, recordPath(output)]) yield* checkTarget(target, [...digests.keys()])
  const { history, ...solution } = summary
  yield* commit(job, requested, files, recordFile(job, digests, files, solution))
  return solution
})
