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
