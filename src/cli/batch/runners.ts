/** Child processes that do jobs. They are kept between jobs, since starting one costs as much as a small scan. */
import { type ChildProcess, fork } from "node:child_process"
import { availableParallelism } from "node:os"
import { extname, join } from "node:path"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { SIGNALS } from "../signals.ts"
import type { Roots } from "./confinement.ts"
import { QUEUE_VARIABLE, type WorkerFlags } from "./flags.ts"
import { failed, type Job, type Result, resultOf } from "./job.ts"
import { removeDrafts } from "./outputs.ts"

export interface Order {
  readonly job: Job
  readonly roots: Roots
  readonly requested: number
}

/** Never fails, and kills the job's process when it is interrupted. The caller limits how many run at once. */
export type Run = (job: Job, requested: number) => Effect.Effect<Result>

interface Runner {
  readonly child: ChildProcess
  /** Settles when the process is gone, with the reason. */
  readonly ended: Promise<string>
}

/** The bundle has the entry beside this file too, as `.js`. */
const ENTRY = join(import.meta.dirname, `runner${extname(import.meta.filename)}`)

export const jobsAtOnce = ({ jobs, threads = 1 }: WorkerFlags): number =>
  jobs ?? Math.max(1, Math.floor(availableParallelism() / threads))

const start = (threads: number): Runner => {
  const env = { ...process.env, [QUEUE_VARIABLE]: undefined }
  // The collector's helper threads would take their time from the other jobs, and a fifth more of it in all.
  const execArgv = [...process.execArgv, "--single-threaded-gc"]
  const child = fork(ENTRY, [String(threads)], { env, execArgv, stdio: ["ignore", "ignore", "pipe", "ipc"] })
  let printed = ""
  child.stderr?.on("data", (chunk: Buffer) => (printed = (printed + chunk.toString()).slice(-16_384)))
  const ended = new Promise<string>((resolve) => {
    child.on("error", ({ message }) => resolve(`failed: ${message}`))
    child.on("close", (code, signal) => {
      if (/out of memory/i.test(printed)) resolve("ran out of memory")
      else if (signal === "SIGKILL") resolve("was killed, perhaps for lack of memory. If so, lower --jobs")
      else resolve(`crashed with ${/^\w*Error\b.*/m.exec(printed)?.[0] ?? signal ?? `the exit code ${code}`}`)
    })
  })
  return { child, ended }
}

const stop = ({ child, ended }: Runner): Effect.Effect<unknown> =>
  Effect.promise(() => {
    child.kill("SIGKILL")
    return ended
  })

/** Undefined if Ctrl-C or the like ended the process, which ignores them once it has started. That is no fault of the job. */
const ask = ({ child, ended }: Runner, order: Order): Promise<Result | undefined> =>
  new Promise((resolve) => {
    child.once("message", (answer) => resolve(resultOf(answer)))
    void ended.then((reason) => {
      const stopped = SIGNALS.some((signal) => signal === child.signalCode)
      resolve(stopped ? undefined : failed(`${order.job.input}: The job's process ${reason}.`))
    })
    // If sending fails, the process is gone, and `ended` says why.
    if (child.connected) child.send(order, () => {})
  })

export const openRunners = Effect.fnUntraced(function* (
  roots: Roots,
  threads = 1,
): Effect.fn.Return<Run, never, Scope.Scope> {
  const idle: Array<Runner> = []
  yield* Effect.addFinalizer(() => Effect.forEach(idle.splice(0), stop, { concurrency: "unbounded" }))
  const take = (): Runner => {
    const runner = idle.pop()
    return !runner ? start(threads) : runner.child.connected ? runner : take()
  }
  const run: Run = (job, requested) =>
    Effect.acquireUseRelease(
      Effect.sync(take),
      (runner) => Effect.promise(() => ask(runner, { job, roots, requested })),
      // A process is not used again after a failure: a damaged file may have left a decoder in any state.
      (runner, exit) =>
        exit._tag === "Success" && exit.value?.status === "done"
          ? Effect.sync(() => void idle.push(runner))
          : Effect.andThen(stop(runner), removeDrafts(roots, job.output)),
    ).pipe(Effect.flatMap((result) => (result ? Effect.succeed(result) : run(job, requested))))
  return run
})
