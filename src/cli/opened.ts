/** An array in a file, of which a large one is read only in part. */
import * as Effect from "effect/Effect"
import type { Entry, Window } from "../io/format.ts"
import { lift } from "../io/lift.ts"
import { countOf } from "../io/sizes.ts"
import type { Vec } from "../vector/vec.ts"
import { withAdvice } from "./input.ts"

/** Up to this many entries, an array is simply read whole. */
const WHOLE = 2 ** 22

export const isLarge = ({ shape, windows }: Entry): boolean => windows !== undefined && countOf(shape) > WHOLE

export const loadWindow = (name: string, { windows }: Entry, window: Window): Effect.Effect<Vec, Error> =>
  Effect.mapError(
    lift(name, () => windows!.load(window)),
    withAdvice,
  )

/** The longest axes are cut alike, so that the middle of k-space keeps enough of each to tell what it is. */
export const previewShape = ({ shape, kspaceAxes }: Entry): ReadonlyArray<number> => {
  // Where the file names its axes, only the size of the values is of interest.
  if (kspaceAxes) return shape.map((n) => Math.min(n, 8))
  const cut = (most: number): ReadonlyArray<number> => shape.map((n) => Math.min(n, most))
  return cut([2 ** 20, 1024, 256, 128, 96, 64, 48, 32, 16, 8].find((most) => countOf(cut(most)) <= WHOLE / 1.5) ?? 4)
}
