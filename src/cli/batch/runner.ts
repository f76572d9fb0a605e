/** The entry of a child process, which does one job after another. A crash here takes no other job with it. */
import * as Effect from "effect/Effect"
import * as ManagedRuntime from "effect/ManagedRuntime"
import { threadsLayer } from "../execute.ts"
import { SIGNALS } from "../signals.ts"
import { failed, type Result } from "./job.ts"
import { performJob } from "./perform.ts"
import type { Order } from "./runners.ts"

const runtime = ManagedRuntime.make(threadsLayer(Number(process.argv[2])))

// Ctrl-C reaches the whole process group, but the parent decides what becomes of a job.
for (const signal of SIGNALS) process.on(signal, () => {})
process.on("disconnect", () => process.exit())

process.on("message", async ({ job, roots, requested }: Order) => {
  const result = await runtime
    .runPromise(
      Effect.match(performJob(job, roots, requested), {
        onSuccess: (solution): Result => ({ status: "done", solution }),
        onFailure: ({ message }) => failed(message),
      }),
    )
    .catch((defect: unknown) => failed(`${job.input}: The job crashed: ${String(defect)}`))
  if (process.connected) process.send?.(result)
})
