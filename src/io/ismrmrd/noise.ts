import { allocate, Vec } from "../../vector/vec.ts"
import type { Readout } from "./readouts.ts"

export const keptOf = (readouts: ReadonlyArray<Readout>): number =>
  readouts.reduce((sum, { first, end }) => sum + end - first, 0)

/** The noise scans end to end, as [coils, samples], with the level that they would have at this dwell time. */
export const noiseOf = (scans: ReadonlyArray<Readout>, imagingDwell: number): Vec => {
  const [{ coils }, length] = [scans[0], keptOf(scans)]
  const [re, im] = [allocate(coils * length), allocate(coils * length)]
  let start = 0
  for (const { data, samples, first, end, dwellSeconds } of scans) {
    // The variance grows with the bandwidth.
    const scale = dwellSeconds && imagingDwell ? Math.sqrt(dwellSeconds / imagingDwell) : 1
    for (let coil = 0; coil < coils; coil++) {
      for (let sample = first, at = coil * length + start; sample < end; sample++, at++) {
        re[at] = scale * data[2 * (coil * samples + sample)]
        im[at] = scale * data[2 * (coil * samples + sample) + 1]
      }
    }
    start += end - first
  }
  return new Vec([coils, length], re, im)
}
