/** Arrays on disk, and `schur recon` on them. */
import { existsSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { Effect } from "effect"
import { Vec } from "schur"
import { Io } from "schur/io"
import { schur, scratch } from "./run.ts"

export const stored = async (values, name = "array.npy") => {
  const path = join(scratch(), name)
  for (const file of await Effect.runPromise(Io.write(path, values))) writeFileSync(file.name, file.bytes)
  return path
}

export const opened = (path, options) => {
  const file = (name) => ({ name, bytes: readFileSync(name) })
  const beside = path.endsWith(".cfl") ? [file(path.replace(/cfl$/, "hdr"))] : []
  return Effect.runPromise(Io.read({ ...file(path), beside }, options))
}

/** The image, the summary and the codes of the warnings. */
export const reconstructed = async (input, ...flags) => {
  const output = join(scratch(), "image.npy")
  const { code, stdout, stderr } = await schur(["recon", input, "-o", output, "--json", ...flags])
  if (code) return { code, stderr, written: existsSync(output) }
  const summary = JSON.parse(stdout)
  return { code, stderr, summary, x: (await opened(output)).values, codes: summary.warnings.map(({ code }) => code) }
}

/** Of the magnitudes, against the truth's norm. */
export const errorOf = (x, truth) => Vec.norm(Vec.subtract(Vec.abs(x), Vec.abs(truth))) / Vec.norm(truth)
