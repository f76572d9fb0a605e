import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { onTestFinished } from "vitest"
import { run } from "../../src/cli/program.ts"

/** Runs a command line in this process. */
export const schur = async (args, { isTTY = false } = {}) => {
  const printed = { stdout: "", stderr: "" }
  const output = (name) => ({ isTTY, write: (text) => (printed[name] += text) })
  const code = await run(args, { stdout: output("stdout"), stderr: output("stderr") })
  return { code, ...printed }
}

/** A folder that lasts as long as the test. */
export const scratch = () => {
  const folder = mkdtempSync(join(tmpdir(), "schur é "))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

/** Runs a command line from source, in a process group of its own that ends with the test. */
export const start = (args, { env = {}, nodeArgs = [] } = {}) => {
  const main = join(import.meta.dirname, "../../src/cli/main.ts")
  const child = spawn(process.execPath, ["--import", "tsx", ...nodeArgs, main, ...args], {
    env: { ...process.env, NODE_OPTIONS: "", SCHUR_QUEUE: "", ...env },
    detached: true,
  })
  const printed = { stdout: "", stderr: "" }
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text))
  const ended = once(child, "close").then(([code]) => ({ code, ...printed }))
  /** To the whole group, as a terminal sends it. */
  const signal = (name) => process.kill(-child.pid, name)
  onTestFinished(async () => {
    if (child.exitCode === null && child.signalCode === null) signal("SIGKILL")
    await ended
  })
  return { pid: child.pid, printed, ended, signal }
}
