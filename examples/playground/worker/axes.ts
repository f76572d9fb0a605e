/** What each axis of k-space holds: by the file, or else by the data. */
import * as Effect from "effect/Effect"
import type { Io } from "schur/io"
import { Mri } from "schur/mri"
import type { Axis, Role } from "../protocol.ts"

export const guessAxes = Effect.fnUntraced(function* ({
  values,
  shape,
  ...file
}: Io.Variable): Effect.fn.Return<ReadonlyArray<Axis>> {
  const stated = { axes: file.kspaceAxes ?? [...shape.keys()], coilAxis: file.coilAxis }
  // What is wrong with the values is reported when they are used.
  const { axes, coilAxis } = file.kspaceAxes ? stated : yield* Effect.orElseSucceed(Mri.inspect(values), () => stated)
  const plane = axes
    .filter((axis) => shape[axis] > 1)
    .toSorted((a, b) => shape[b] - shape[a])
    .slice(0, 2)
  const roleOf = (axis: number): Role => {
    if (plane.includes(axis)) return "plane"
    if (shape[axis] === 1) return "slices"
    return axis === coilAxis ? "coils" : axes.includes(axis) ? "depth" : "slices"
  }
  return shape.map((length, axis) => ({ length, role: roleOf(axis), index: length >> 1 }))
})
