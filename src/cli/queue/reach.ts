/** Whether this machine can do a job at all. */
import { accessSync, constants } from "node:fs"
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import { confine, type Roots } from "../batch/confinement.ts"
import type { Job } from "../batch/job.ts"
import { attempt } from "../disk.ts"
import { inputsOf } from "../recon/inputs.ts"

/** The answer to a job that no batch wanted any more. */
export const CANCELED = "The job was canceled."

const reach = (roots: Roots, path: string, mode: number): Effect.Effect<void, Error> =>
  Effect.andThen(
    confine(roots, path),
    attempt(path, () => accessSync(path, mode)),
  )

export const checkInputs = ({ input, output, flags }: Job, roots?: Roots): Effect.Effect<void, Error> =>
  Effect.forEach(inputsOf(input, { ...flags, output }), (path) => reach(roots, path, constants.R_OK), { discard: true })

/** Why a worker cannot, where another may. */
export const obstacleTo = (job: Job, roots: Roots): Effect.Effect<string | undefined> =>
  checkInputs(job, roots).pipe(
    Effect.andThen(reach(roots, dirname(job.output), constants.W_OK)),
    Effect.match({ onSuccess: () => undefined, onFailure: ({ message }) => message }),
  )
