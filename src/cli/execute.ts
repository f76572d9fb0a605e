import * as Effect from "effect/Effect"
import { layer } from "../runtime/machine/threads.ts"

/** Runs a command, and gives the message of its failure, if any. A defect is a bug, and keeps its stack trace. */
export const execute = (command: Effect.Effect<void, Error>, threads?: number): Promise<string | undefined> =>
  command.pipe(
    Effect.provide(layer({ count: threads })),
    Effect.match({ onSuccess: () => undefined, onFailure: ({ message }) => message }),
    Effect.runPromise,
  )
