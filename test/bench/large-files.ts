import { rmSync } from "node:fs"
import { join } from "node:path"
import { folder, report, schur } from "./harness.ts"
import { simulate } from "./large-scans.ts"

const within = (line, limit) => {
  const { megabytes, milliseconds } = schur(line)
  report(`schur ${line}`, `${megabytes} MB (limit ${limit}), ${(milliseconds / 1000).toFixed(0)} s`, megabytes < limit)
}

export default () => {
  simulate("big")
  within("info big.cfl", 300)
  for (const format of ["npy", "mat", "nii"]) {
    within(`convert big.cfl copy.${format}`, 2 * 537)
    rmSync(join(folder, `copy.${format}`))
  }
  simulate("stack3", "stack30", "stack35")
  const [few, many] = [3, 30].map((slices) => schur(`recon stack${slices}.npy --penalty none -o x.npy`))
  const [time, memory] = ["milliseconds", "megabytes"].map((key) => many[key] / few[key])
  report(
    "Ten times the slices of 15 × 640 × 368",
    `${time.toFixed(1)} times the time (limit 11) and ${memory.toFixed(2)} times the memory (limit 2)`,
    time <= 11 && memory <= 2,
  )
  within("recon stack35.npy --penalty none -o x.npy", 800)
  within("recon stack35.npy -o x.npy", 1500)
}
