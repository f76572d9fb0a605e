/**
 * A pool of threads for the solvers, as an Effect layer. Results have the same bits for any number of threads.
 *
 * @module
 */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as check from "../../vector/check.ts"
import type { InputError } from "../../vector/errors.ts"
import { Machine } from "./machine.ts"
import type { Spawn } from "./pool.ts"
import { ProvidedMachine } from "./provided-machine.ts"

export interface Options {
  /** Threads in all, with the caller's. By default one for each core, up to 8. */
  readonly count?: number
}

/** Kernels are short and bound by memory, so more threads than this seldom help. */
const DEFAULT_LIMIT = 8

/** Node's modules are looked up, not imported, so that the library bundles for a browser as it is. */
const host = (): { spawn: Spawn; cores: number } | undefined => {
  const builtIn = globalThis.process?.getBuiltinModule
  if (!builtIn || typeof SharedArrayBuffer === "undefined") return undefined
  const { Worker } = builtIn("node:worker_threads")
  return {
    spawn: (source, workerData) => new Worker(source, { eval: true, workerData, execArgv: [], env: {} }),
    cores: builtIn("node:os").availableParallelism(),
  }
}

const open = (options: Options): Machine | undefined => {
  const found = host()
  const { count = Math.min(DEFAULT_LIMIT, found?.cores ?? 1) } = check.knownKeys("Threads.layer", options, ["count"])
  if (check.integer("Threads.layer: count", count, 1, 256) === 1 || !found) return undefined
  try {
    return new Machine({ threads: count, spawn: found.spawn })
  } catch {
    // Without a pool a solve may still get its memory, and otherwise its error says what to do.
    return undefined
  }
}

/** Solves that are given this layer share their large kernel calls among threads. In a browser they stay on one thread. */
export const layer = (options: Options = {}): Layer.Layer<never, InputError> =>
  Layer.effect(
    ProvidedMachine,
    Effect.acquireRelease(Effect.try({ try: () => open(options), catch: (error) => error as InputError }), (machine) =>
      Effect.promise(async () => machine?.pool?.close()),
    ),
  )
