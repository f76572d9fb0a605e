import { mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs"
import { dirname, join, relative } from "node:path"
import { npy, pack } from "../io/files.ts"
import { scratch } from "./run.ts"

/** Lets the processes that a batch starts run from source. */
export const FROM_SOURCE = "--import tsx"

/** k-space of n × n samples, none of them zero. */
export const scan = (seed, n = 8) =>
  npy(
    "<c16",
    `(${n}, ${n})`,
    Buffer.from(Float64Array.from({ length: 2 * n * n }, (_, i) => Math.sin(seed + 0.37 * i * i)).buffer),
  )

export const vector = (...values) => npy("<f8", `(${values.length},)`, pack("f8", values))

const identity = { op: "identity", shape: [2] }

/** Its solution is b / (1 + τ). */
export const problem = (b, penalties = [{ F: identity, p: 2, tau: 1 }]) =>
  JSON.stringify({ version: 1, A: identity, b, penalties })

/** Keeps a job busy until it is stopped. */
export const ENDLESS = "--penalty tv --tau 0.3 --solver fista --tolerance 0 --iterations 100000000".split(" ")

export const folderWith = (files) => {
  const folder = realpathSync(scratch())
  const at = (name) => join(folder, name)
  const put = (name, content) => {
    mkdirSync(dirname(at(name)), { recursive: true })
    writeFileSync(at(name), content)
  }
  for (const [name, content] of Object.entries(files)) put(name, content)
  /** Every file below a folder but the index of a batch, and any temporary folder. */
  const list = (name) =>
    readdirSync(at(name), { recursive: true, withFileTypes: true })
      .filter((entry) => (entry.isDirectory() ? entry.name.startsWith(".") : entry.name !== "index.html"))
      .map((entry) => relative(at(name), join(entry.parentPath, entry.name)))
      .sort()
  return { folder, at, put, list, get: (name) => readFileSync(at(name)) }
}

export const withRecords = (names) => names.flatMap((name) => [name, `${name}.schur.json`]).sort()
