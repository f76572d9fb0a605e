/** A connection that gives up soon if Redis is not there at the start, and later keeps trying to come back. */
import type { Queue } from "bullmq"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Redis } from "ioredis"
import { InputError } from "../../vector/errors.ts"
import type { Job } from "../batch/job.ts"
import { type Address, showTrouble } from "./address.ts"
import type { Peers } from "./peers.ts"

/** Workers of every release look for their jobs under this name. */
export const QUEUE_NAME = "schur"

const CONNECT_SECONDS = 4
const COMMAND_SECONDS = 20

/** A call to Redis, with a limit on the wait and a message that is safe to print. */
export const call = <A>(
  address: Address,
  act: () => Promise<A>,
  seconds = COMMAND_SECONDS,
): Effect.Effect<A, InputError> => {
  const trouble = (error: unknown): InputError => new InputError({ message: showTrouble(address, error) })
  return Effect.timeoutOrElse(Effect.tryPromise({ try: act, catch: trouble }), {
    duration: 1000 * seconds,
    orElse: () => Effect.fail(trouble({ code: "ETIMEDOUT" })),
  })
}

/** For tidying up, which must not hang on a Redis that is gone. */
export const tryBriefly = (act: () => Promise<unknown>): Effect.Effect<void> =>
  Effect.tryPromise(act).pipe(Effect.interruptible, Effect.timeout("3 seconds"), Effect.ignore)

export const connect = Effect.fnUntraced(function* (
  { ioredis }: Peers,
  address: Address,
): Effect.fn.Return<Redis, InputError, Scope.Scope> {
  const { secure, ...where } = address
  let established = false
  const client = yield* Effect.acquireRelease(
    Effect.sync(
      () =>
        new ioredis.Redis({
          ...where,
          ...(secure && { tls: {} }),
          lazyConnect: true,
          // BullMQ asks for this: a command waits for the connection to return.
          maxRetriesPerRequest: null,
          disconnectTimeout: 100,
          retryStrategy: (tries) => (established ? Math.min(200 * tries, 2000) : null),
        }),
    ),
    (client) => Effect.sync(() => client.disconnect()),
  )
  // The event has the cause, where `connect` says only that the connection closed. The listener stays, or errors would be printed raw.
  const ready = (): Promise<void> =>
    new Promise((resolve, reject) => client.on("error", reject).connect().then(resolve, reject))
  yield* call(address, ready, CONNECT_SECONDS)
  established = true
  return client
})

export const openQueue = (
  { bullmq }: Peers,
  connection: Redis,
): Effect.Effect<Queue<Job, unknown>, never, Scope.Scope> =>
  Effect.acquireRelease(
    // Errors also reach the call that they concern.
    Effect.sync(() => new bullmq.Queue<Job, unknown>(QUEUE_NAME, { connection }).on("error", () => {})),
    (queue) => tryBriefly(() => queue.close()),
  )
