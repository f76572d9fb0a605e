/** NIfTI's qform: a rotation as a quaternion, the sizes of a voxel, a sign for the third axis, and an offset. */
import { type Affine, along, columnOf, cross, dot, fromColumns, type Point, unitOf } from "../affine.ts"

export interface Qform {
  /** b, c and d. The first part follows from them, and is not negative. */
  readonly quaternion: Point
  readonly sizes: Point
  readonly sign: number
  readonly offset: Point
}

export const affineOfQform = ({ quaternion: [b, c, d], sizes, sign, offset }: Qform): Affine => {
  // What float32 leaves of a first part of 0 would tilt a half turn visibly.
  const rest = 1 - b * b - c * c - d * d
  const a = rest < 1e-7 ? 0 : Math.sqrt(rest)
  const columns = [
    [a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)],
    [2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)],
    [2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c],
  ]
  return fromColumns([
    ...columns.map((column, k) => column.map((value) => value * sizes[k] * (k === 2 ? sign : 1))),
    offset,
  ])
}

/** A qform has no shear, so the second and third axes are set square to those before them. */
export const qformOf = (affine: Affine): Qform => {
  const steps = [0, 1, 2].map((k) => columnOf(affine, k))
  const x = unitOf(steps[0])
  const y = unitOf(along(steps[1], -dot(steps[1], x), x))
  const z = cross(x, y)
  // Four times the products of the quaternion's parts. The row with the largest diagonal loses the fewest digits.
  const products = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ]
  const [a, ...rest] = unitOf(
    products[products.reduce((best, row, k) => (row[k] > products[best][best] ? k : best), 0)],
  )
  return {
    // A half turn is rounded outward, since readers find its first part by a square root.
    quaternion: rest.map((part) => (a < 0 ? -part : part) * (Math.abs(a) < 1e-4 ? 1 + 2 ** -24 : 1)),
    sizes: steps.map((step) => Math.hypot(...step)),
    sign: dot(z, steps[2]) < 0 ? -1 : 1,
    offset: columnOf(affine, 3),
  }
}
