/** `schur worker`. Jobs run in child processes, so this one is always free to tell the queue that it is alive. */
import type { Job as Entry } from "bullmq"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Either from "fp-ts/lib/Either.js"
import { InputError } from "../../vector/errors.ts"
import { rootsOf } from "../batch/confinement.ts"
import { QUEUE_VARIABLE, type WorkerFlags } from "../batch/flags.ts"
import { decodeJob, failed, type Result } from "../batch/job.ts"
import { jobsAtOnce, openRunners } from "../batch/runners.ts"
import { showFailure } from "../batch/summary.ts"
import { complain, print, type Terminal } from "../terminal.ts"
import { addressOf, showAddress, showTrouble } from "./address.ts"
import { call, connect, QUEUE_NAME, tryBriefly } from "./connection.ts"
import { loadPeers } from "./peers.ts"

/** The job of a worker that has been silent for 10 s goes to another. One that outlives four workers has failed. */
const LIVENESS = { lockDuration: 10_000, stalledInterval: 3000, maxStalledCount: 3 }

/** Runs until it is interrupted. */
export const worker = Effect.fnUntraced(function* (
  folders: ReadonlyArray<string>,
  flags: WorkerFlags,
  terminal: Terminal,
) {
  if (!flags.queue) return yield* new InputError({ message: `A worker needs --queue, or ${QUEUE_VARIABLE}.` })
  const address = yield* addressOf(flags.queue)
  const roots = yield* rootsOf(folders)
  const peers = yield* loadPeers
  const connection = yield* connect(peers, address)
  const run = yield* openRunners(roots, flags.threads)

  const handle = Effect.fnUntraced(function* (data: unknown) {
    const decoded = decodeJob(data)
    if (Either.isLeft(decoded)) {
      print(terminal, [`Refused: ${decoded.left}`])
      return failed(decoded.left)
    }
    const { input, output } = decoded.right
    print(terminal, [`Started ${output}`])
    const result = yield* run(decoded.right)
    print(terminal, [result.status === "failed" ? `Failed ${showFailure(input, result.message)}` : `Wrote ${output}`])
    return result
  })

  const stopping = new AbortController()
  const take = async (entry: Entry<unknown>, token?: string): Promise<Result> => {
    const { signal } = stopping
    const exit = signal.aborted ? undefined : await Effect.runPromiseExit(handle(entry.data), { signal })
    if (exit && Exit.isSuccess(exit)) return exit.value
    if (!signal.aborted) return failed("The worker could not start the job.")
    // Another worker can have it at once, without waiting for the lock to lapse.
    await entry.moveToWait(token)
    throw new peers.bullmq.WaitingError()
  }

  // While Redis is away, every attempt to reach it fails in the same way.
  let lastTrouble: string | undefined
  connection.on("ready", () => {
    if (lastTrouble) complain(terminal, `${showAddress(address)} is back.`)
    lastTrouble = undefined
  })
  const onError = (error: Error): void => {
    const trouble = /\block\b/i.test(error.message)
      ? "A job went to another worker, since this one was out of touch for too long."
      : `${showTrouble(address, error)} Trying again.`
    if (trouble !== lastTrouble && !stopping.signal.aborted) complain(terminal, trouble)
    lastTrouble = trouble
  }

  const concurrency = jobsAtOnce(flags)
  const consumer = yield* Effect.acquireRelease(
    Effect.sync(() =>
      new peers.bullmq.Worker(QUEUE_NAME, take, { connection, concurrency, autorun: false, ...LIVENESS }).on(
        "error",
        onError,
      ),
    ),
    (consumer) =>
      tryBriefly(() => {
        const closed = consumer.close()
        stopping.abort()
        return closed
      }),
  )
  yield* call(address, () => consumer.waitUntilReady())
  print(terminal, [`Taking jobs from ${showAddress(address)}, ${concurrency} at a time, under ${roots.join(", ")}`])
  consumer.run().catch(onError)
  return yield* Effect.never
}, Effect.scoped)
