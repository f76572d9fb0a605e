/** BullMQ and its client are optional peers. This is the only file that loads them. */
import * as Effect from "effect/Effect"
import { InputError } from "../../vector/errors.ts"

export interface Peers {
  readonly bullmq: typeof import("bullmq")
  readonly ioredis: Pick<typeof import("ioredis"), "Redis">
}

export const loadPeers: Effect.Effect<Peers, InputError> = Effect.tryPromise({
  try: async () => {
    // The client's debugging log holds every command, also the one with the password.
    delete process.env.DEBUG
    return { ioredis: await import("ioredis"), bullmq: await import("bullmq") }
  },
  catch: (error) => {
    const { code, message } = error as NodeJS.ErrnoException
    const cause = code?.endsWith("MODULE_NOT_FOUND") ? "which are optional" : `which failed to load (${message})`
    return new InputError({
      message: `A queue needs the packages bullmq and ioredis, ${cause}. Where schur is installed, run: npm install bullmq@6 ioredis@6`,
    })
  },
})
