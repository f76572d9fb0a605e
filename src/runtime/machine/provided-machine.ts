import * as Context from "effect/Context"
import type { Machine } from "./machine.ts"

/** The machine of `Threads.layer`, where one is provided. */
export const ProvidedMachine: Context.Reference<Machine | undefined> = Context.Reference<Machine | undefined>(
  "schur/Machine",
  { defaultValue: () => undefined },
)
