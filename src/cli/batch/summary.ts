/** How a batch tells of its jobs. */
import type { Job, Result } from "./job.ts"

type Ending = Result | { readonly status: "unfinished" }

export interface Summary extends Readonly<Record<Ending["status"], number>> {
  readonly jobs: ReadonlyArray<Pick<Job, "input" | "output"> & { readonly tau?: number | "auto" | undefined } & Ending>
}

export const summaryOf = (jobs: ReadonlyArray<Job>, results: ReadonlyMap<Job, Result>): Summary => {
  const rows = jobs.map((job) => {
    const ending: Ending = results.get(job) ?? { status: "unfinished" }
    return { input: job.input, output: job.output, tau: job.flags.tau, ...ending }
  })
  const count = (wanted: Ending["status"]): number => rows.filter(({ status }) => status === wanted).length
  return {
    done: count("done"),
    skipped: count("skipped"),
    failed: count("failed"),
    unfinished: count("unfinished"),
    jobs: rows,
  }
}

/** Most messages start with the input already. */
export const showFailure = (input: string, message: string): string =>
  (message.startsWith(input) ? message : `${input}: ${message}`).replace(/\s*\n\s*/g, " ")

export const showSummary = ({ done, skipped, failed, unfinished, jobs }: Summary): ReadonlyArray<string> => [
  `${done} done, ${skipped} skipped, ${failed} failed${unfinished ? `, ${unfinished} unfinished` : ""}.`,
  ...jobs.flatMap((job) =>
    job.status === "failed"
      ? [`  ${showFailure(job.input, job.message)}${typeof job.tau === "number" ? ` (τ = ${job.tau})` : ""}`]
      : [],
  ),
]
