/** `schur batch` */
import * as Effect from "effect/Effect"
import { InputError } from "../../vector/errors.ts"
import { makeFolder } from "../disk.ts"
import { eraseProgress, withProgress } from "../progress.ts"
import { complain, print, printJson, type Terminal } from "../terminal.ts"
import { printWarnings } from "../warnings.ts"
import { timeIn } from "./claim.ts"
import { digestOfFile } from "./digest.ts"
import type { Dispatch, Listener } from "./dispatch.ts"
import { type BatchFlags, QUEUE_VARIABLE, type WorkerFlags } from "./flags.ts"
import { expanded } from "./folders.ts"
import { writeIndex } from "./index-page.ts"
import { type Job, type Result, warningsOf } from "./job.ts"
import { settle } from "./outputs.ts"
import { checkOverlap } from "./overlap.ts"
import { conflictInPlan, jobsOf } from "./plan.ts"
import { jobsAtOnce, openRunners } from "./runners.ts"
import { showSummary, summaryOf } from "./summary.ts"

const JOBS_FAILED = 3

const locally = (flags: WorkerFlags): Dispatch =>
  Effect.fnUntraced(function* (jobs, requested, { onResult }) {
    const run = yield* openRunners(undefined, flags.threads)
    yield* Effect.forEach(jobs, (job) => Effect.map(run(job, requested), (result) => onResult(job, result)), {
      concurrency: jobsAtOnce(flags),
    })
  }, Effect.scoped)

const dispatchFor = Effect.fnUntraced(function* (flags: WorkerFlags) {
  if (!flags.queue) return locally(flags)
  const idle = flags.jobs ? "--jobs" : flags.threads && "--threads"
  if (idle)
    return yield* new InputError({
      message: `${idle} has no effect with --queue or ${QUEUE_VARIABLE}. Give it to schur worker.`,
    })
  const { throughQueue } = yield* Effect.promise(() => import("../queue/submit.ts"))
  return yield* throughQueue(flags.queue)
})

/** Reports the jobs that their records settle, and gives the others. */
const sift = Effect.fnUntraced(function* (jobs: ReadonlyArray<Job>, requested: number, { onResult }: Listener) {
  // The jobs of a sweep, and scans with one mask, share inputs.
  const digests = new Map<string, Promise<string | null>>()
  const digestOnce = (path: string): Promise<string | null> =>
    digests.get(path) ?? digests.set(path, digestOfFile(path)).get(path)!
  const open: Array<Job> = []
  for (const job of jobs) {
    const result = yield* settle(job, requested, digestOnce)
    if (result) onResult(job, result)
    else open.push(job)
  }
  return open
})

/** Gives the exit code. */
export const batch = Effect.fnUntraced(function* (
  inputs: ReadonlyArray<string>,
  { out, format, tauSweep, json, queue, jobs: atOnce, threads, ...flags }: BatchFlags,
  terminal: Terminal,
) {
  const plan = { ...(yield* expanded(inputs, out, flags)), out, format, tauSweep, flags }
  const conflict = conflictInPlan(plan)
  if (conflict) return yield* new InputError({ message: conflict })
  const jobs = jobsOf(plan)
  yield* checkOverlap(jobs)
  const dispatch = yield* dispatchFor({ queue, jobs: atOnce, threads })
  yield* makeFolder(out)
  const requested = yield* timeIn(out)

  const results = new Map<Job, Result>()
  const printSummary = Effect.sync(() => {
    const summary = summaryOf(jobs, results)
    if (json) printJson(terminal, summary)
    else print(terminal, showSummary(summary))
  })
  yield* withProgress(terminal.stderr, (report) => {
    const showProgress = (): void => report(`${results.size} of ${jobs.length} jobs`, results.size / jobs.length)
    const listener: Listener = {
      onResult: (job, result) => {
        results.set(job, result)
        if (warningsOf(result).length) eraseProgress(terminal.stderr)
        printWarnings(terminal, warningsOf(result), job.input)
        showProgress()
      },
      onNotice: (message) => {
        eraseProgress(terminal.stderr)
        complain(terminal, message)
      },
    }
    showProgress()
    return Effect.flatMap(sift(jobs, requested, listener), (open) =>
      open.length ? dispatch(open, requested, listener) : Effect.void,
    )
  }).pipe(Effect.ensuring(printSummary))
  const notice = yield* writeIndex(out, summaryOf(jobs, results))
  if (notice) complain(terminal, notice)
  return [...results.values()].some(({ status }) => status === "failed") ? JOBS_FAILED : 0
}, Effect.scoped)
