import { constants } from "node:os"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"

export const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const
/** A signal may come twice at once: to the whole group, and passed on by a parent. */
const ECHO_MS = 300

/** Waits for Ctrl-C, `kill` or a closed terminal, and gives the exit code that shells use for it. A second one ends the process at once. */
const stopSignal: Effect.Effect<number> = Effect.callback<number>((resume) => {
  const forget = (): void => SIGNALS.forEach((signal) => process.off(signal, onSignal))
  const onSignal = (signal: (typeof SIGNALS)[number]): void => {
    setTimeout(forget, ECHO_MS).unref()
    resume(Effect.succeed(128 + constants.signals[signal]))
  }
  for (const signal of SIGNALS) process.on(signal, onSignal)
  return Effect.sync(forget)
})

/** Runs a command that gives an exit code, and lets it tidy up on a signal. A failure gives its message instead. */
export const executeUntilStopped = (
  command: Effect.Effect<number, Error>,
  layer: Layer.Layer<never, Error> = Layer.empty,
): Promise<number | string> =>
  Effect.raceFirst(stopSignal, Effect.provide(command, layer)).pipe(
    Effect.match({ onSuccess: (code) => code, onFailure: ({ message }) => message }),
    Effect.runPromise,
  )
