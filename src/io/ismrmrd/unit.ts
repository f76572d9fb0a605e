/** ISMRMRD fixes no unit for trajectories, but the matrix says where k-space ends. So the unit is the one that puts the farthest sample there. */
import { type Warning, warnIf } from "../../mri/scan/warning.ts"
import { refuse } from "../error.ts"
import { zoomOf } from "./geometry.ts"
import type { Encoding } from "./header.ts"
import type { Readout } from "./readouts.ts"

/** Shares of the way to the edge of k-space: where a trajectory may end, and how near 1 leaves no doubt. */
const [LEAST, MOST, EXACT] = [0.7, 1.25, 0.04]

export interface Unit {
  readonly name?: string
  /** For each stored coordinate, the factor to cycles per field of view of the image. It refuses if no unit fits. */
  readonly scales: () => ReadonlyArray<number>
  readonly warnings: ReadonlyArray<Warning>
}

const reachOf = (readouts: ReadonlyArray<Readout>, rank: number): ReadonlyArray<number> => {
  const reach = Array<number>(readouts.reduce((least, { dimensions }) => Math.min(least, dimensions), rank)).fill(0)
  for (const { first, end, trajectory, dimensions } of readouts)
    for (let sample = first; sample < end; sample++)
      for (let d = 0; d < reach.length; d++)
        reach[d] = Math.max(reach[d], Math.abs(trajectory[sample * dimensions + d]))
  return reach
}

export const unitOf = (readouts: ReadonlyArray<Readout>, encoding: Encoding, rank: number, given?: string): Unit => {
  const reach = reachOf(readouts, rank)
  const zoom = reach.map((_, d) => zoomOf(encoding, d))
  const widths = zoom.map((factor, d) => factor * encoding.encoded.matrix[d])
  const millimeters = zoom.map(
    (factor, d) => encoding.recon.fieldOfViewMm[d] || factor * encoding.encoded.fieldOfViewMm[d],
  )
  const all = (
    [
      ["normalized", widths],
      ["cycles", zoom.map(() => 1)],
      ["cycles", zoom],
      ["radians", widths.map((width) => width / (2 * Math.PI))],
      ["per-mm", millimeters],
      ["per-meter", millimeters.map((width) => width / 1000)],
    ] as const
  ).map(([name, scales]) => ({
    name,
    scales,
    extent: Math.max(...reach.map((k, d) => (2 * k * scales[d]) / widths[d])),
  }))
  const miss = ({ extent }: (typeof all)[number]): number => Math.abs(Math.log(extent))
  const candidates = all.filter(({ name, scales }) => scales.every(Boolean) && (!given || name === given))
  const fitting = candidates
    .filter(({ extent }) => extent >= LEAST && extent <= MOST)
    .toSorted((a, b) => miss(a) - miss(b))
  // A scan may stop short of its matrix, and the first unit is the common one.
  const chosen = fitting[0] ?? candidates.slice(0, 1).find(({ extent }) => extent <= MOST)
  const farthest = Math.max(...reach).toPrecision(4)
  if (!chosen) {
    const opening = given ? `The trajectory is not in the unit ${given}` : "The unit of the trajectory is unknown"
    const message = `${opening}: it reaches ${farthest}. Store it so that k-space ends at 0.5, or in cycles per field of view, where it ends at ${Math.round(widths[0] / 2)}.`
    return { scales: () => (reach.length < 2 ? reach : refuse(message)), warnings: [] }
  }
  const rival = miss(chosen) > EXACT && fitting.some(({ extent }) => Math.abs(extent / chosen.extent - 1) > EXACT)
  return {
    name: chosen.name,
    scales: () => chosen.scales,
    warnings: warnIf(
      !given && (!fitting.length || rival),
      "trajectory-reach",
      `The trajectory reaches ${farthest}, and its unit was taken to be ${chosen.name}: then it ends ${Math.round(100 * chosen.extent)}% of the way to the edge of k-space. Name the unit with --trajectory-unit.`,
    ),
  }
}
