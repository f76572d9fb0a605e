/** The side of `schur batch`: keeps a few of its jobs in the queue at a time, and collects their results. */
import { randomUUID } from "node:crypto"
import { existsSync } from "node:fs"
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { digestOfFile } from "../batch/digest.ts"
import type { Dispatch } from "../batch/dispatch.ts"
import { failed, type Job, type Result, resultOf } from "../batch/job.ts"
import { removeDrafts, settle } from "../batch/outputs.ts"
import { parse } from "../batch/record.ts"
import { makeFolder } from "../disk.ts"
import { addressOf, showAddress } from "./address.ts"
import { call, connect, openQueue, tryBriefly } from "./connection.ts"
import { giveUp, idOf, keyOf, LEASE_MS, leave, renew, RENEW_MS, together, workersPresent } from "./leases.ts"
import { loadPeers } from "./peers.ts"
import { CANCELED, checkInputs } from "./reach.ts"

const POLL_MS = 100
/** The polls without a result after which to look for the reason. */
const QUIET_POLLS = 15
/** This many jobs wait in the queue, beside those that run. So a poll and a cancel cost the same for any batch. */
const WAITING = 64

/** Results are removed once collected. The age is for those of a batch that was killed. */
const KEEP = { age: LEASE_MS / 1000 }

const FIELDS = ["timestamp", "processedOn", "finishedOn", "returnvalue", "failedReason", "pb"] as const

/** A job as Redis has it. Its `timestamp` is the time of the request that added it, and `pb` its last worker. */
type Entry = Readonly<Record<(typeof FIELDS)[number], string | null>>

/** A worker answers even for a bad job, so the queue fails one only if it gets no answer. */
const answerIn = ({ returnvalue, failedReason, pb }: Entry): Result => {
  const result = returnvalue ? resultOf(parse(returnvalue)) : failed(`No worker finished it: ${failedReason}.`)
  return result.status === "failed" && pb ? failed(`${result.message} (worker ${pb})`) : result
}

export const throughQueue = Effect.fnUntraced(function* (url: string): Effect.fn.Return<Dispatch, Error, Scope.Scope> {
  const address = yield* addressOf(url)
  const peers = yield* loadPeers
  const redis = yield* connect(peers, address)
  const queue = yield* openQueue(peers, redis)

  return Effect.fnUntraced(function* (jobs, requested, { onResult, onNotice }) {
    const [name, backlog, queued] = [randomUUID(), jobs.toReversed(), new Map<string, Job>()]
    const withdraw = async (id: string): Promise<unknown> => (await giveUp(redis, name, id)) && queue.remove(id)
    const keep = (): Promise<unknown> => renew(redis, "batch", name, [...queued.keys()])
    yield* Effect.addFinalizer(() =>
      tryBriefly(() => Promise.all([...[...queued.keys()].map(withdraw), leave(redis, name)])),
    )
    yield* Effect.forkScoped(Effect.forever(Effect.andThen(Effect.sleep(RENEW_MS), Effect.ignore(call(address, keep)))))

    const submit = Effect.fnUntraced(function* (some: ReadonlyArray<Job>) {
      const entries: Array<Parameters<typeof queue.addBulk>[0][number]> = []
      for (const job of some) {
        // A worker makes no folder, so that one without the shared disk cannot write to its own.
        const ready = Effect.andThen(checkInputs(job), makeFolder(dirname(job.output)))
        const trouble = yield* Effect.match(ready, { onSuccess: () => undefined, onFailure: ({ message }) => message })
        if (trouble) onResult(job, failed(trouble))
        else {
          queued.set(idOf(job), job)
          const opts = { jobId: idOf(job), timestamp: requested, removeOnComplete: KEEP, removeOnFail: KEEP }
          entries.push({ name: job.kind, data: job, opts })
        }
      }
      // A job is wanted before any worker can see it, and has its lease right after.
      if (entries.length)
        yield* call(address, () =>
          keep()
            .then(() => queue.addBulk(entries))
            .then(keep),
        )
    })

    /** Undefined if the job has to be submitted again. What another request left is believed only if the disk agrees. */
    const outcomeOf = Effect.fnUntraced(function* (job: Job, entry: Entry): Effect.fn.Return<Result | undefined> {
      const answer = Number(entry.timestamp) === requested ? answerIn(entry) : undefined
      if (answer?.status === "failed" && !answer.message.startsWith(CANCELED)) {
        yield* removeDrafts(undefined, job.output)
        return answer
      }
      if (answer?.status === "done" && existsSync(job.output)) return answer
      const settled = yield* settle(job, requested, digestOfFile)
      if (settled) return settled.status === "skipped" ? { ...settled, status: "done" } : settled
      return answer?.status === "done"
        ? failed(`${job.output} was written on another disk than this machine sees. (worker ${entry.pb})`)
        : undefined
    })

    /** Polls, since an event that fell in a lost connection would be waited for for ever. It gives the count that run. */
    const collect = Effect.fnUntraced(function* () {
      const ids = [...queued.keys()]
      const rows = yield* call(address, () =>
        together(
          redis,
          ids.map((id) => ["hmget", keyOf(id), ...FIELDS]),
        ),
      )
      const entries = rows.map(
        (row) => Object.fromEntries(FIELDS.map((field, k) => [field, (row as Array<unknown>)[k]])) as Entry,
      )
      for (const [k, entry] of entries.entries()) {
        // One without a timestamp was collected by another batch, or Redis has forgotten it.
        if (entry.timestamp && !entry.finishedOn) continue
        const job = queued.get(ids[k])!
        const result = yield* outcomeOf(job, entry)
        if (result) onResult(job, result)
        else backlog.push(job)
        queued.delete(ids[k])
        yield* call(address, async () => (await withdraw(ids[k])) || (entry.finishedOn && queue.remove(ids[k])))
      }
      return entries.filter(({ processedOn, finishedOn }) => processedOn && !finishedOn).length
    })

    let [announced, running, quiet] = [false, 0, 0]
    while (backlog.length + queued.size > 0) {
      yield* submit(backlog.splice(Math.max(0, backlog.length - (WAITING + running - queued.size))).reverse())
      const before = queued.size
      yield* Effect.sleep(POLL_MS)
      running = yield* collect()
      quiet = queued.size < before ? 0 : quiet + 1
      if (quiet % QUIET_POLLS !== QUIET_POLLS - 1) continue
      const stuck = (yield* call(address, () => workersPresent(redis))).length === 0
      if (stuck && !announced)
        onNotice(`Waiting for a worker on ${showAddress(address)}. Start one with: schur worker FOLDER --queue URL`)
      announced = stuck
    }
  }, Effect.scoped)
})
