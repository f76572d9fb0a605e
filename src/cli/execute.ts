import * as Effect from "effect/Effect"

/** Runs a command, and gives the message of its failure, if any. A defect is a bug, and keeps its stack trace. */
export const execute = (command: Effect.Effect<void, Error>): Promise<string | undefined> =>
  Effect.runPromise(Effect.match(command, { onSuccess: () => undefined, onFailure: ({ message }) => message }))
