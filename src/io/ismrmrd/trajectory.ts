/** Readouts along a stored trajectory: […images, shots, samples], in the order of acquisition. */
import { allocate, Vec } from "../../vector/vec.ts"
import { crc32 } from "../crc.ts"
import { refuse } from "../error.ts"
import { countOf } from "../sizes.ts"
import { type Arrangement, imagesOf } from "./arrangement.ts"
import type { Encoding } from "./header.ts"
import type { Readout } from "./readouts.ts"

/** How far past the edge of k-space a trajectory may reach along an axis. */
const MOST_REACH = 1.25
/** One in cycles per field of view must come this near to the edge, or it may be in some other unit. */
const LEAST_REACH = 0.7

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
  return {
    readouts,
    shape: [...images.shape, count, length],
    axisNames: [...images.axisNames, "shot", "readout"],
    kspaceAxes: [rank, rank + 1],
    readoutAxis: rank + 1,
    placesOf: (readout) => {
      const start = (images.indexOf(readout) * count + shots.get(readout)!) * length - readout.first
      return (sample) => start + sample
    },
  }
}

/** The image's field of view as a share of the encoded one. Where that is unknown, their pixels count as alike. */
const zoomOf = ({ encoded, recon }: Encoding, d: number): number =>
  encoded.fieldOfViewMm[d] && recon.fieldOfViewMm[d]
    ? recon.fieldOfViewMm[d] / encoded.fieldOfViewMm[d]
    : recon.matrix[d] / encoded.matrix[d]

/**
 * The factor, for each coordinate, to cycles per field of view of the image. ISMRMRD fixes no unit, but the matrix
 * says where k-space ends. So a unit is accepted only if it puts the farthest sample at that edge.
 */
const scalesOf = (reach: ReadonlyArray<number>, encoding: Encoding): ReadonlyArray<number> => {
  const zoom = reach.map((_, d) => zoomOf(encoding, d))
  const widths = zoom.map((factor, d) => factor * encoding.encoded.matrix[d])
  const extent = (scales: ReadonlyArray<number>): number =>
    Math.max(...reach.map((k, d) => (2 * k * scales[d]) / widths[d]))
  if (extent(widths) <= MOST_REACH) return widths
  return (
    [zoom.map(() => 1), zoom].find((scales) => extent(scales) >= LEAST_REACH && extent(scales) <= MOST_REACH) ??
    refuse(
      `The unit of the trajectory is unknown: it reaches ${Math.max(...reach).toPrecision(4)}. Store it so that k-space ` +
        `ends at 0.5, or in cycles per field of view, where it ends at ${Math.round(widths[0] / 2)}.`,
    )
  )
}

/** [...shape, rank]. A stored coordinate past the rank is a density weight, and is left out. */
export const trajectoryOf = ({ readouts, shape, placesOf }: Arrangement, encoding: Encoding, rank: number): Vec => {
  const stored = readouts.reduce((least, { dimensions }) => Math.min(least, dimensions), rank)
  if (stored < 2) refuse("Some readouts have no trajectory.")
  const points = allocate(countOf(shape) * rank)
  const reach = Array<number>(stored).fill(0)
  for (const readout of readouts) {
    const placeOf = placesOf(readout)
    for (let sample = readout.first; sample < readout.end; sample++) {
      const at = placeOf(sample) * rank
      for (let d = 0; d < stored; d++) {
        points[at + d] = readout.trajectory[sample * readout.dimensions + d]
        reach[d] = Math.max(reach[d], Math.abs(points[at + d]))
      }
      // A stack of stars or spirals has its third coordinate in a counter.
      if (stored < rank) points[at + 2] = readout.steps[1] - encoding.centers[1]
    }
  }
  const scales = [...scalesOf(reach, encoding), zoomOf(encoding, 2)]
  return new Vec(
    [...shape, rank],
    points.map((k, i) => k * scales[i % rank]),
  )
}
