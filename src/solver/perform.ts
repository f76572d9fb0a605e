import * as Effect from "effect/Effect"
import { onMachine } from "../runtime/machine.ts"
import { ProvidedMachine } from "../runtime/provided-machine.ts"
import type { Work } from "../runtime/work.ts"
import { asSolverError, type SolverError } from "./errors.ts"

/** How long work may run before timers and other fibers get their turn, in milliseconds. */
const SLICE = 8

/** The time of the last pause. Pieces of work that follow each other share one. */
export interface Pace {
  pausedAt: number
}

/** The outcome, or undefined if the time ran out first. */
const runSlice = <A>(work: Work<A>, pace: Pace): Effect.Effect<A, SolverError> | undefined => {
  try {
    while (performance.now() - pace.pausedAt < SLICE) {
      const step = work.next()
      if (step.done) return Effect.succeed(step.value)
    }
    return undefined
  } catch (thrown) {
    const error = asSolverError(thrown)
    return error ? Effect.fail(error) : Effect.die(thrown)
  }
}

/** Runs work as an Effect that can be interrupted. Abandoned work still runs its `finally` blocks. */
export const perform = <A>(make: () => Work<A>, shared?: Pace): Effect.Effect<A, SolverError> =>
  Effect.acquireUseRelease(
    Effect.sync(function* () {
      return yield* make()
    }),
    Effect.fnUntraced(function* (work) {
      const machine = yield* ProvidedMachine
      const pace = shared ?? { pausedAt: performance.now() }
      for (;;) {
        const outcome = onMachine(machine, () => runSlice(work, pace))
        if (outcome) return yield* outcome
        yield* Effect.yieldNow
        pace.pausedAt = performance.now()
      }
    }),
    (work) => Effect.sync(() => work.return(undefined as never)),
  )
