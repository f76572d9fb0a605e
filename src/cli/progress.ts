import * as Effect from "effect/Effect"
import type { Output } from "./terminal.ts"

const WIDTH = 24
const BLOCK = 4
const REDRAW_MS = 80
const ERASE = "\r\x1b[K"

/** Without a `fraction`, the end is not known, and a block sweeps along the bar. Only an `urgent` report is sure to be drawn. */
export type Report = (label: string, fraction?: number, urgent?: boolean) => void

const barOf = (fraction: number | undefined, frame: number): string => {
  const start = fraction === undefined ? frame % (WIDTH - BLOCK + 1) : 0
  const length = fraction === undefined ? BLOCK : Math.round(Math.min(1, fraction) * WIDTH)
  return ("░".repeat(start) + "█".repeat(length)).padEnd(WIDTH, "░")
}

/** Makes room for a line of text. The next report draws the bar again. */
export const eraseProgress = (output: Output): void => {
  if (output.isTTY) output.write(ERASE)
}

/** Shows a bar while `work` runs, on a terminal only, and erases it however the work ends. */
export const withProgress = <A, E>(
  output: Output,
  work: (report: Report) => Effect.Effect<A, E>,
): Effect.Effect<A, E> =>
  Effect.suspend(() => {
    if (!output.isTTY) return work(() => {})
    let [drawn, frame] = [-Infinity, 0]
    const report: Report = (label, fraction, urgent) => {
      if (!urgent && performance.now() - drawn < REDRAW_MS) return
      drawn = performance.now()
      // A line that wrapped could not be erased.
      output.write(ERASE + `${barOf(fraction, frame++)} ${label}`.slice(0, (output.columns || 80) - 1))
    }
    return Effect.ensuring(
      work(report),
      Effect.sync(() => eraseProgress(output)),
    )
  })
