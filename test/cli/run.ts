import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { buildSync } from "esbuild"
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

const ROOT = join(import.meta.dirname, "../..")

/** The command as a bundle, with library.js beside it. It starts sooner than the source, and without a loader. */
export const bundled = () => {
  const outdir = join(ROOT, "out/bundled", String(process.pid))
  buildSync({
    absWorkingDir: ROOT,
    entryPoints: { schur: "src/cli/main.ts", runner: "src/cli/batch/runner.ts", library: "src/index.ts" },
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    outdir,
    external: ["bullmq", "ioredis", "h5wasm"],
    banner: {
      js: 'import { createRequire as requiring } from "node:module"; const require = requiring(import.meta.url)',
    },
  })
  onTestFinished(() => rmSync(outdir, { recursive: true }))
  return join(outdir, "schur.js")
}

/** Runs a command line from source or from a `program`, in a process group of its own that ends with the test. */
export const start = (args, { env = {}, nodeArgs = [], program = undefined } = {}) => {
  const main = program ? [program] : ["--import", "tsx", join(ROOT, "src/cli/main.ts")]
  const child = spawn(process.execPath, [...main.slice(0, -1), ...nodeArgs, main.at(-1), ...args], {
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
