import * as Effect from "effect/Effect"
import { onMachine } from "./machine.ts"
import { ProvidedMachine } from "./provided-machine.ts"
import type { Work } from "./work.ts"

/** How long work may run before timers and other fibers get their turn, in milliseconds. */
const SLICE = 8

/** The time of the last pause. Pieces of work that follow each other share one. */
export interface Pace {
  pausedAt: number
}

/** The tagged error for what was thrown, or undefined for a defect. */
export type Recognize<E> = (thrown: unknown) => E | undefined

/** The outcome, or undefined if the time ran out first. */
const runSlice = <A, E>(work: Work<A>, pace: Pace, recognize: Recognize<E>): Effect.Effect<A, E> | undefined => {
  try {
    while (performance.now() - pace.pausedAt < SLICE) {
      const step = work.next()
      if (step.done) return Effect.succeed(step.value)
    }
    return undefined
  } catch (thrown) {
    const error = recognize(thrown)
    return error ? Effect.fail(error) : Effect.die(thrown)
  }
}

/** Runs work as an Effect that can be interrupted. Abandoned work still runs its `finally` blocks. */
export const runInSlices = <A, E>(make: () => Work<A>, recognize: Recognize<E>, shared?: Pace): Effect.Effect<A, E> =>
  Effect.acquireUseRelease(
    Effect.sync(function* () {
      return yield* make()
    }),
    Effect.fnUntraced(function* (work) {
      const machine = yield* ProvidedMachine
      const pace = shared ?? { pausedAt: performance.now() }
      for (;;) {
        const outcome = onMachine(machine, () => runSlice(work, pace, recognize))
        if (outcome) return yield* outcome
        yield* Effect.yieldNow
        pace.pausedAt = performance.now()
      }
    }),
    (work) => Effect.sync(() => work.return(undefined as never)),
  )
