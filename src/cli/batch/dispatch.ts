import type * as Effect from "effect/Effect"
import type { Job, Result } from "./job.ts"

export interface Listener {
  readonly onResult: (job: Job, result: Result) => void
  readonly onNotice: (message: string) => void
}

/** Gets jobs done, here or elsewhere. `requested` is the time of the request, by the clock of the outputs' disk. It fails only for what stops them all. */
export type Dispatch = (jobs: ReadonlyArray<Job>, requested: number, listener: Listener) => Effect.Effect<void, Error>
