/** Readouts along a stored trajectory: […images, shots, samples], in the order of acquisition. */
import { allocate, Vec } from "../../vector/vec.ts"
import { crc32 } from "../crc.ts"
import { refuse } from "../error.ts"
import { countOf } from "../sizes.ts"
import { type Arrangement, imagesOf } from "./arrangement.ts"
import { zoomOf } from "./geometry.ts"
import type { Encoding } from "./header.ts"
import type { Readout } from "./readouts.ts"

/** Whether a readout runs along no axis. Some writers call every scan Cartesian. */
const isOblique = ({ trajectory, dimensions, samples }: Readout): boolean => {
  if (dimensions < 2) return false
  const spans = [0, 1].map((d) => Math.abs(trajectory[(samples >> 1) * dimensions + d] - trajectory[d]))
  return Math.min(...spans) > 0.01 * Math.max(...spans)
}

export const isCartesian = (readouts: ReadonlyArray<Readout>, { trajectory }: Encoding): boolean => {
  if (trajectory === "cartesian") return !readouts.some(isOblique)
  if (readouts.every(({ dimensions }) => dimensions >= 2)) return false
  return trajectory === "epi" || refuse(`The scan's trajectory is ${trajectory}, but the file does not store it.`)
}

export const alongTrajectory = (readouts: ReadonlyArray<Readout>): Arrangement => {
  const images = imagesOf(readouts)
  const [shotsByImage, shots] = [new Map<number, Map<string, number>>(), new Map<Readout, number>()]
  let [count, length] = [0, 0]
  for (const readout of readouts) {
    const { steps, first, end, trajectory } = readout
    const known = shotsByImage.get(images.indexOf(readout)) ?? new Map<string, number>()
    // Only readouts along the very same path are averaged, since many writers leave the counters at 0.
    const key = [...steps, first, crc32(new Uint8Array(trajectory.buffer))].join()
    const shot = known.get(key) ?? known.size
    shotsByImage.set(images.indexOf(readout), known.set(key, shot))
    shots.set(readout, shot)
    count = Math.max(count, known.size)
    length = Math.max(length, end - first)
  }
  const rank = images.shape.length
  const lineOf = (readout: Readout): number => images.indexOf(readout) * count + shots.get(readout)!
  return {
    readouts,
    lineOf,
    shape: [...images.shape, count, length],
    axisNames: [...images.axisNames, "shot", "readout"],
    roles: [...images.roles, "shot", "readout"],
    kspaceAxes: [rank, rank + 1],
    readoutAxis: rank + 1,
    placesOf: (readout) => {
      const start = lineOf(readout) * length - readout.first
      return (sample) => start + sample
    },
  }
}

/** [...shape, rank]. A stored coordinate past the rank is a density weight, and is left out. */
export const trajectoryOf = (
  { readouts, shape, placesOf }: Arrangement,
  encoding: Encoding,
  rank: number,
  scales: ReadonlyArray<number>,
): Vec => {
  if (scales.length < 2) refuse("Some readouts have no trajectory.")
  const points = allocate(countOf(shape) * rank)
  for (const readout of readouts) {
    const placeOf = placesOf(readout)
    for (let sample = readout.first; sample < readout.end; sample++) {
      const at = placeOf(sample) * rank
      for (let d = 0; d < scales.length; d++)
        points[at + d] = scales[d] * readout.trajectory[sample * readout.dimensions + d]
      // A stack of stars or spirals has its third coordinate in a counter.
      if (scales.length < rank) points[at + 2] = zoomOf(encoding, 2) * (readout.steps[1] - encoding.centers[1])
    }
  }
  return new Vec([...shape, rank], points)
}
