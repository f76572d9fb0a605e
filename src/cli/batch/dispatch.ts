import type * as Effect from "effect/Effect"
import type { Job, Result } from "./job.ts"

export interface Listener {
  readonly onResult: (job: Job, result: Result) => void
  readonly onNotice: (message: string) => void
}

/** Gets jobs done, here or elsewhere. It fails only for what stops them all. */
export type Dispatch = (jobs: ReadonlyArray<Job>, listener: Listener) => Effect.Effect<void, Error>
