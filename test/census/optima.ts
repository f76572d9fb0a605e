/** Candidate minimizers from reference.py, kept under out/ by the hash of the script and the problem. */
import { execFile } from "node:child_process"
import { createHash } from "node:crypto"
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"

const script = fileURLToPath(new URL("reference.py", import.meta.url))
const folder = fileURLToPath(new URL("../../out/census/", import.meta.url))

/** For each problem `{ points, certified }`. Python works in a process of its own, while the caller goes on. */
export const references = async (problems) => {
  const source = readFileSync(script)
  const lines = problems.map((problem) => JSON.stringify(problem))
  const files = lines.map((line) => `${folder}${createHash("sha1").update(source).update(line).digest("hex")}.json`)
  const missing = [...files.keys()].filter((k) => !existsSync(files[k]))
  if (missing.length) {
    mkdirSync(folder, { recursive: true })
    // A file, since a pipe would stall while the caller computes.
    const input = `${folder}input-${process.pid}.jsonl`
    writeFileSync(input, missing.map((k) => `${JSON.stringify([files[k], problems[k]])}\n`).join(""))
    const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" }
    await promisify(execFile)("/usr/bin/python3", [script, input], { env }).finally(() => rmSync(input))
  }
  return files.map((file) => JSON.parse(readFileSync(file, "utf8")))
}
