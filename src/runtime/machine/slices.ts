import * as Effect from "effect/Effect"
import { Lease, onMachine } from "./machine.ts"
import { ProvidedMachine } from "./provided-machine.ts"
import type { Work } from "./work.ts"

/** How long all work together may run before timers and other fibers get their turn, in milliseconds. */
const SLICE = 8

/** The tagged error for what was thrown, or undefined for a defect. */
export type Recognize<E> = (thrown: unknown) => E | undefined

interface Ticket {
  wake?: () => void
}

/** The work that wants to run, in order. Only the first may. */
const line: Array<Ticket> = []
let sliceStart = -Infinity

const hasTime = (): boolean => performance.now() - sliceStart < SLICE

const leave = (ticket: Ticket): void => {
  const place = line.indexOf(ticket)
  if (place >= 0) line.splice(place, 1)
  if (place === 0) line[0]?.wake?.()
}

/** Returns when the ticket is first in line and the slice has time left. `runSync` cannot wait for others, and goes first. */
const awaitTurn = Effect.fnUntraced(function* (ticket: Ticket, alone: boolean) {
  const waits = !alone && line.push(ticket) > 1
  if (waits)
    yield* Effect.callback<void>((resume) => {
      ticket.wake = () => resume(Effect.void)
      if (line[0] === ticket) ticket.wake()
    })
  if (!waits && hasTime()) return
  yield* Effect.yieldNow
  sliceStart = performance.now()
})

/** The outcome, or undefined if the time ran out first. */
const runSlice = <A, E>(work: Work<A>, recognize: Recognize<E>): Effect.Effect<A, E> | undefined => {
  try {
    do {
      const step = work.next()
      if (step.done) return Effect.succeed(step.value)
    } while (hasTime())
    return undefined
  } catch (thrown) {
    const error = recognize(thrown)
    return error ? Effect.fail(error) : Effect.die(thrown)
  }
}

const isSynchronous: Effect.Effect<boolean> = Effect.withFiber((fiber) =>
  Effect.succeed(fiber.cache.scheduler.executionMode === "sync"),
)

/** Runs work as an Effect that can be interrupted. Abandoned work still runs its `finally` blocks. */
export const runInSlices = <A, E>(make: () => Work<A>, recognize: Recognize<E>): Effect.Effect<A, E> =>
  Effect.acquireUseRelease(
    Effect.sync(() => ({
      work: (function* () {
        return yield* make()
      })(),
      ticket: {},
      lease: new Lease(),
    })),
    Effect.fnUntraced(function* ({ work, ticket, lease }) {
      const [machine, alone] = [yield* ProvidedMachine, yield* isSynchronous]
      for (;;) {
        yield* awaitTurn(ticket, alone)
        const outcome = onMachine(machine ?? lease, () => runSlice(work, recognize))
        if (outcome) return yield* outcome
        leave(ticket)
      }
    }),
    ({ work, ticket, lease }) =>
      Effect.sync(() => {
        leave(ticket)
        work.return(undefined as never)
        lease.end()
      }),
  )
