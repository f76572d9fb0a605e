/** The side of `schur batch`: puts jobs in the queue, and collects their results. */
import { randomUUID } from "node:crypto"
import type { JobsOptions } from "bullmq"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Dispatch } from "../batch/dispatch.ts"
import { failed, type Job, resultOf } from "../batch/job.ts"
import { removeDrafts } from "../batch/outputs.ts"
import { addressOf, showAddress } from "./address.ts"
import { call, connect, QUEUE_NAME, tryBriefly } from "./connection.ts"
import { loadPeers } from "./peers.ts"

const POLL_MS = 100
/** The polls without a result after which to look for the reason. */
const QUIET_POLLS = 15
const CHUNK = 500

/** Results are removed once collected. The age is for those of a batch that was killed. */
const KEEP = { age: 24 * 3600 }
const OPTIONS: JobsOptions = { removeOnComplete: KEEP, removeOnFail: KEEP }

export const throughQueue = Effect.fnUntraced(function* (url: string): Effect.fn.Return<Dispatch, Error, Scope.Scope> {
  const address = yield* addressOf(url)
  const peers = yield* loadPeers
  const connection = yield* connect(peers, address)
  const queue = yield* Effect.acquireRelease(
    // Errors also reach the call that they concern.
    Effect.sync(() => new peers.bullmq.Queue<Job, unknown>(QUEUE_NAME, { connection }).on("error", () => {})),
    (queue) => tryBriefly(() => queue.close()),
  )

  // Counting workers would need CLIENT LIST, which hosted servers often forbid. A dead worker's job stays active, but its lock lapses.
  const someoneWorks = async (): Promise<boolean> => {
    const locks = (await queue.getRanges(["active"], 0, -1)).map((id) => `${queue.toKey(id)}:lock`)
    return locks.length > 0 && (await connection.exists(locks)) > 0
  }

  return Effect.fnUntraced(function* (jobs, { onResult, onNotice }) {
    const batchId = randomUUID()
    const pending = new Map(jobs.map((job, k) => [`${batchId}-${k}`, job]))
    // What has started cannot be removed. Its worker finishes it, and a rerun skips it.
    yield* Effect.addFinalizer(() => tryBriefly(() => Promise.all([...pending.keys()].map((id) => queue.remove(id)))))

    /** An id that the queue has already is ignored. */
    const submit = Effect.fnUntraced(function* () {
      const all = [...pending].map(([jobId, data]) => ({ name: data.kind, data, opts: { ...OPTIONS, jobId } }))
      for (let at = 0; at < all.length; at += CHUNK)
        yield* call(address, () => queue.addBulk(all.slice(at, at + CHUNK)))
    })

    /** Polls, since an event that fell in a lost connection would be waited for for ever. */
    const collect = Effect.fnUntraced(function* () {
      const finished = yield* call(address, () => queue.getJobs(["completed", "failed"]))
      for (const entry of finished) {
        const id = entry?.id ?? ""
        const job = pending.get(id)
        if (!job) continue
        // A worker answers even for a bad job, so the queue fails one only if it gets no answer.
        const answered = Boolean(entry.returnvalue)
        if (!answered) yield* removeDrafts(undefined, job.output)
        onResult(job, answered ? resultOf(entry.returnvalue) : failed(`No worker finished it: ${entry.failedReason}.`))
        yield* call(address, () => queue.remove(id))
        pending.delete(id)
      }
    })

    let announced = false
    const inquire = Effect.fnUntraced(function* () {
      // A Redis that restarts without persistence forgets its jobs.
      const [oldest] = pending.keys()
      if (!(yield* call(address, () => queue.getJob(oldest)))) yield* submit()
      const stuck = !(yield* call(address, someoneWorks))
      if (stuck && !announced)
        onNotice(`Waiting for a worker on ${showAddress(address)}. Start one with: schur worker FOLDER --queue URL`)
      announced = stuck
    })

    yield* submit()
    for (let quiet = 0; pending.size > 0;) {
      yield* Effect.sleep(POLL_MS)
      const before = pending.size
      yield* collect()
      quiet = pending.size < before ? 0 : quiet + 1
      if (quiet % QUIET_POLLS === QUIET_POLLS - 1) yield* inquire()
    }
  }, Effect.scoped)
})
