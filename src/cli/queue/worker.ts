/** `schur worker`. Jobs run in child processes, so this one is always free to tell the queue that it is alive. */
import { hostname } from "node:os"
import { setTimeout as sleep } from "node:timers/promises"
import type { Job as Entry, Worker } from "bullmq"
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
import { call, connect, openQueue, QUEUE_NAME, tryBriefly } from "./connection.ts"
import { isWanted, leave, renew, workersPresent } from "./leases.ts"
import { loadPeers } from "./peers.ts"
import { CANCELED, obstacleTo } from "./reach.ts"

/** The job of a worker that has been silent for 10 s goes to another. One that outlives four workers has failed. */
const LIVENESS = { lockDuration: 10_000, stalledInterval: 3000, maxStalledCount: 3 }
const ATTEND_MS = 250
/** A job that no worker can reach waits this long for one that is still starting. */
const PATIENCE_MS = 10_000
const PAUSE_MS = 200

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
  const queue = yield* openQueue(peers, connection)
  const run = yield* openRunners(roots, flags.threads)

  const name = `${hostname()}/${process.pid}`
  const running = new Set<string>()
  /** When this worker first found no one for a job of each request. */
  const waitingSince = new Map<number, number>()

  /** False if no worker that is there can reach the job, and none has come for a while. */
  const othersMay = async (entry: Entry<unknown>): Promise<boolean> => {
    const refused = [...new Set([...(Array.isArray(entry.progress) ? entry.progress : []), name])]
    await entry.updateProgress(refused)
    if ((await workersPresent(connection)).some((each) => !refused.includes(each))) return true
    if (!waitingSince.has(entry.timestamp)) waitingSince.set(entry.timestamp, performance.now())
    return performance.now() - waitingSince.get(entry.timestamp)! < PATIENCE_MS
  }

  const handBack = async (entry: Entry<unknown>, token: string | undefined): Promise<never> => {
    // A delayed job returns to the end of the line, and the pause lets another worker be first.
    await entry.moveToDelayed(Date.now(), token)
    await sleep(PAUSE_MS)
    throw new peers.bullmq.DelayedError()
  }

  const stopping = new AbortController()
  const perform = async (entry: Entry<unknown>, token: string | undefined, canceled: AbortSignal): Promise<Result> => {
    const decoded = decodeJob(entry.data)
    if (Either.isLeft(decoded)) {
      print(terminal, [`Refused: ${decoded.left}`])
      return failed(decoded.left)
    }
    const { input, output } = decoded.right
    const obstacle = await Effect.runPromise(obstacleTo(decoded.right, roots))
    if (obstacle && !entry.progress) print(terminal, [`Handed back ${showFailure(input, obstacle)}`])
    if (obstacle && (await othersMay(entry))) return handBack(entry, token)
    if (!obstacle) print(terminal, [`Started ${output}`])
    const signal = AbortSignal.any([stopping.signal, canceled])
    const work = obstacle ? Effect.succeed(failed(obstacle)) : run(decoded.right, entry.timestamp)
    const exit = signal.aborted ? undefined : await Effect.runPromiseExit(work, { signal })
    if (exit && Exit.isSuccess(exit)) {
      const result = exit.value
      print(terminal, [result.status === "failed" ? `Failed ${showFailure(input, result.message)}` : `Wrote ${output}`])
      return result
    }
    if (canceled.aborted) return (print(terminal, [`Canceled ${output}`]), failed(CANCELED))
    if (!signal.aborted) return failed("The worker could not start the job.")
    // Another worker can have it at once, without waiting for the lock to lapse.
    await entry.moveToWait(token)
    throw new peers.bullmq.WaitingError()
  }

  const take = async (entry: Entry<unknown>, token?: string, canceled?: AbortSignal): Promise<Result> => {
    const id = entry.id!
    running.add(id)
    try {
      return (await isWanted(connection, id)) ? await perform(entry, token, canceled!) : failed(CANCELED)
    } finally {
      running.delete(id)
    }
  }

  /** Tells the queue that this worker is there, and drops the jobs that no batch wants any more. */
  const attend = async (consumer: Worker): Promise<void> => {
    await renew(connection, "worker", name, [...running])
    for (const id of running) if (!(await isWanted(connection, id))) consumer.cancelJob(id)
  }

  /** A result that no batch will collect leaves the queue at once. */
  const onCompleted = ({ id = "" }: Entry<unknown>): void =>
    void isWanted(connection, id)
      .then((wanted) => (wanted ? renew(connection, "worker", name, [id]) : queue.remove(id)))
      .catch(() => {})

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
      new peers.bullmq.Worker(QUEUE_NAME, take, { connection, concurrency, name, autorun: false, ...LIVENESS })
        .on("completed", onCompleted)
        .on("error", onError),
    ),
    (consumer) =>
      tryBriefly(() => {
        const closed = consumer.close()
        stopping.abort()
        return Promise.all([closed, leave(connection, name)])
      }),
  )
  yield* call(address, () => consumer.waitUntilReady().then(() => attend(consumer)))
  print(terminal, [`Taking jobs from ${showAddress(address)}, ${concurrency} at a time, under ${roots.join(", ")}`])
  consumer.run().catch(onError)
  return yield* Effect.forever(
    Effect.andThen(Effect.sleep(ATTEND_MS), Effect.ignore(Effect.tryPromise(() => attend(consumer)))),
  )
}, Effect.scoped)
