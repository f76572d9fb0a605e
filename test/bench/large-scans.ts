import { join } from "node:path"
import { Vec } from "schur"
import { dataPath } from "../support/atlas.ts"
import { execute, loadCfl, report } from "./harness.ts"

/** Writes scans that large-scans.py names into the folder. */
export const simulate = (...names) =>
  execute([
    process.env.PYTHON ?? "/usr/bin/python3",
    join(import.meta.dirname, "large-scans.py"),
    dataPath("sri24/spgr.nii.gz"),
    ...names,
  ])

/** Of the magnitudes, since estimated maps have a phase of their own. */
export const compareErrors = async (scan, ours = "ours", theirs = "theirs") => {
  const truth = Vec.abs(await loadCfl(`${scan}-truth`))
  const errorOf = async (stem) =>
    Vec.norm(Vec.subtract(Vec.reshape(Vec.abs(await loadCfl(stem)), truth.shape), truth)) / Vec.norm(truth)
  const errors = [await errorOf(ours), await errorOf(theirs)]
  report("  Its error", errors.map((error) => `${(100 * error).toFixed(2)}%`).join(" against "), errors[0] <= errors[1])
}
