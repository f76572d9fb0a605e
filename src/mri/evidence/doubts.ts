/** Where Cartesian k-space contradicts what the reconstruction assumes of it. */
import { range } from "../../vector/axes.ts"
import { reshape, type Vec } from "../../vector/vec.ts"
import type { Scan } from "../scan/scan.ts"
import { showAxes, type Warning, warnIf } from "../scan/warning.ts"
import { hasEcho, isChopped, isUncentered, lacksEcho, type Profile, profilesOf } from "./profile.ts"

/** A few pixels show too little to judge by. */
const LEAST_LENGTH = 16

/** The coils share their echo and their object, so one is enough to look at. A few of its samples tell which is strong. */
const strongCoil = (data: Vec): Vec => {
  const sums = new Float64Array(data.shape[0])
  for (let i = 0; i < data.re.length; i += 31)
    sums[Math.floor((i * sums.length) / data.re.length)] += Math.abs(data.re[i])
  const coil = sums.reduce((best, sum, k) => (sum > sums[best] ? k : best), 0)
  return reshape(range(data, 0, coil, coil + 1), data.shape.slice(1))
}

/** `numbers` has the number by which the user knows each axis of the scan. */
export const doubtsAbout = ({ data, shape, axes }: Scan, numbers: ReadonlyArray<number>): ReadonlyArray<Warning> => {
  if (axes.every((axis) => shape[axis] < LEAST_LENGTH)) return []
  const profiles = new Map([...profilesOf(strongCoil(data), axes)].map(([axis, profile]) => [numbers[axis], profile]))
  const where = (holds: (profile: Profile) => boolean): ReadonlyArray<number> =>
    [...profiles.keys()].filter((axis) => holds(profiles.get(axis)!))
  const [echoing, echoless, chopped, uncentered] = [hasEcho, lacksEcho, isChopped, isUncentered].map(where)
  // A swept pulse spreads the echo along one of an image's two axes.
  const flat =
    echoing.length === 1 && profiles.size === 2 ? [] : echoless.filter((axis) => profiles.get(axis)!.spread > 0.5)
  return [
    ...warnIf(
      flat.length,
      "no-echo",
      `K-space has no echo along ${showAxes(flat)}, which may hold slices, coils or an image. Name the k-space axes with --axes, and the coils with --coil-axis.`,
    ),
    ...warnIf(
      uncentered.length,
      "uncentered",
      `K-space has its echo at the ends of ${showAxes(uncentered)}, not in the middle. Mend it with --uncentered ${uncentered.join()}.`,
    ),
    ...warnIf(
      chopped.length,
      "chopped",
      `The object is split across the edges of ${showAxes(chopped)}, as if every other line were negated. Mend it with --chopped ${chopped.join()}.`,
    ),
  ]
}
