/** Readouts as the lines of a centered grid: [readout, phase 1, phase 2 if 3-D, …images]. */
import { countOf } from "../sizes.ts"
import { type Arrangement, imagesOf } from "./arrangement.ts"
import type { Encoding } from "./header.ts"
import type { Readout } from "./readouts.ts"

/** A sample's distance from the center of k-space, which counts the samples as they are stored. */
const offsetOf = ({ reversed, first, end, center }: Readout, sample: number, echoFirst = false): number => {
  // Writers that know no center leave it at 0.
  const half = Math.floor((end - first) / 2)
  const echo = center || echoFirst ? center : reversed ? end - 1 - half : first + half
  return reversed ? echo - sample : sample - echo
}

/** The header's length, unless the samples reach past it. A line that is off by one wraps, as the DFT does. */
const lengthFor = (offsets: ReadonlyArray<number>, declared: number): number => {
  const [lowest, highest] = [offsets.reduce((a, b) => Math.min(a, b)), offsets.reduce((a, b) => Math.max(a, b))]
  const needed = Math.max(-2 * lowest, 2 * highest + 1)
  return highest - lowest < declared && needed <= declared + 2 ? declared : needed + (needed % 2)
}

const centered = (offset: number, length: number): number => (offset + Math.floor(length / 2) + length) % length

export const onGrid = (readouts: ReadonlyArray<Readout>, { encoded, centers, echoFirst }: Encoding): Arrangement => {
  const ends = readouts.flatMap((readout) =>
    [readout.first, readout.end - 1].map((sample) => offsetOf(readout, sample, echoFirst)),
  )
  const lines = centers.map((center, k) => readouts.map(({ steps }) => steps[k] - center))
  const [nx, ny, nz] = [ends, ...lines].map((offsets, axis) => lengthFor(offsets, encoded.matrix[axis]))
  const grid = nz > 1 ? [nx, ny, nz] : [nx, ny]
  const images = imagesOf(readouts)
  const count = countOf(images.shape)
  const lineOf = (readout: Readout): number => {
    const [y, z] = [ny, nz].map((length, k) => centered(readout.steps[k] - centers[k], length))
    return (y * nz + z) * count + images.indexOf(readout)
  }
  return {
    readouts,
    lineOf,
    shape: [...grid, ...images.shape],
    axisNames: [...["readout", "phase 1", "phase 2"].slice(0, grid.length), ...images.axisNames],
    roles: [...grid.map((_, axis) => (axis ? "phase" : "readout")), ...images.roles],
    kspaceAxes: grid.map((_, axis) => axis),
    readoutAxis: 0,
    placesOf: (readout) => {
      const line = lineOf(readout)
      return (sample) => centered(offsetOf(readout, sample, echoFirst), nx) * ny * nz * count + line
    },
  }
}
