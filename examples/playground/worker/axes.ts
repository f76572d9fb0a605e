/** What each axis of k-space holds, where the file does not say. */
import { Vec } from "schur"
import type { Io } from "schur/io"
import type { Axis, Role } from "../protocol.ts"

/** K-space is far stronger in its middle than at its ends. Slices and coils are more alike. */
const peaksInMiddle = (values: Vec.Vec, axis: number): boolean => {
  const length = values.shape[axis]
  const at = (index: number): number => Vec.norm(Vec.slice(values, axis, index))
  return length > 4 && at(length >> 1) > 2 * Math.max(at(0), at(length - 1))
}

export const guessAxes = ({ values, shape, coilAxis, kspaceAxes }: Io.Variable): ReadonlyArray<Axis> => {
  const long = [...shape.keys()].filter((axis) => shape[axis] > 1 && axis !== coilAxis)
  const plane = long
    .filter((axis) => kspaceAxes?.includes(axis) ?? true)
    .toSorted((a, b) => shape[b] - shape[a])
    .slice(0, 2)
  const roleOf = (axis: number): Role => {
    if (plane.includes(axis)) return "plane"
    if (shape[axis] === 1) return "slices"
    if (axis === coilAxis) return "coils"
    if (kspaceAxes) return kspaceAxes.includes(axis) ? "depth" : "slices"
    if (peaksInMiddle(values, axis)) return "depth"
    return axis === 0 && coilAxis === undefined ? "coils" : "slices"
  }
  return shape.map((length, axis) => ({ length, role: roleOf(axis), index: length >> 1 }))
}
