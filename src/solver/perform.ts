import * as Effect from "effect/Effect"
import type { Work } from "../runtime/work.ts"
import { asSolverError, type SolverError } from "./errors.ts"

/** How long work may run before timers and other fibers get their turn, in milliseconds. */
const SLICE = 8

/** The time of the last pause. Pieces of work that follow each other share one. */
export interface Pace {
  pausedAt: number
}

/** Runs work as an Effect that can be interrupted. Abandoned work still runs its `finally` blocks. */
export const perform = <A>(make: () => Work<A>, shared?: Pace): Effect.Effect<A, SolverError> =>
  Effect.acquireUseRelease(
    Effect.sync(function* () {
      return yield* make()
    }),
    (work) => {
      const pace = shared ?? { pausedAt: performance.now() }
      const proceed: Effect.Effect<A, SolverError> = Effect.suspend(() => {
        try {
          while (performance.now() - pace.pausedAt < SLICE) {
            const step = work.next()
            if (step.done) return Effect.succeed(step.value)
          }
        } catch (thrown) {
          const error = asSolverError(thrown)
          return error ? Effect.fail(error) : Effect.die(thrown)
        }
        return Effect.flatMap(Effect.yieldNow, () => {
          pace.pausedAt = performance.now()
          return proceed
        })
      })
      return proceed
    },
    (work) => Effect.sync(() => work.return(undefined as never)),
  )
