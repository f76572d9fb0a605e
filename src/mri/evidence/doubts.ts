/** Where Cartesian k-space contradicts what the reconstruction assumes of it. */
import type { Vec } from "../../vector/vec.ts"
import { showAxes, type Warning, warnIf } from "../scan/warning.ts"
import { hasEcho, isChopped, isUncentered, lacksEcho, type Profile, profilesOf } from "./profile.ts"

/** A few pixels show too little to judge by. */
const LEAST_LENGTH = 16

export const doubtsAbout = (kspace: Vec, axes: ReadonlyArray<number>): ReadonlyArray<Warning> => {
  if (axes.every((axis) => kspace.shape[axis] < LEAST_LENGTH)) return []
  const profiles = profilesOf(kspace, axes)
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
