import { availableParallelism } from "node:os"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { reserveAtMost } from "../runtime/machine/heap.ts"
import { layer } from "../runtime/machine/threads.ts"
import { kernelBytes } from "./address-space.ts"

/** With less than this, a thread's own reservations may not fit, and V8 then ends the process. */
const BYTES_PER_THREAD = 2 ** 28

/** The threads of a command, within any cap on its address space. */
export const threadsLayer = (count: number | undefined): Layer.Layer<never, Error> => {
  const bytes = kernelBytes()
  reserveAtMost(bytes)
  const most = Math.max(1, Math.floor(bytes / BYTES_PER_THREAD))
  return layer({ count: most < (count ?? Math.min(8, availableParallelism())) ? most : count })
}

/** Runs a command, and gives the message of its failure, if any. A defect is a bug, and keeps its stack trace. */
export const execute = (command: Effect.Effect<void, Error>, threads?: number): Promise<string | undefined> =>
  command.pipe(
    Effect.provide(threadsLayer(threads)),
    Effect.match({ onSuccess: () => undefined, onFailure: ({ message }) => message }),
    Effect.runPromise,
  )
