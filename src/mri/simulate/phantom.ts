import * as check from "../../vector/check.ts"
import { allocate, Vec } from "../../vector/vec.ts"

export interface PhantomOptions {
  /** The head's size as a fraction of the usual one, which nearly fills the image. */
  readonly scale?: number
  /** The head's center, right of and above the image's. The edges of the image are at ±1. */
  readonly centerInHalfWidths?: readonly [x: number, y: number]
}

/** Contrast in tenths, so that sums are exact; half-axes; center; rotation in degrees. */
const ellipses = [
  [10, 0.69, 0.92, 0, 0, 0],
  [-8, 0.6624, 0.874, 0, -0.0184, 0],
  [-2, 0.11, 0.31, 0.22, 0, -18],
  [-2, 0.16, 0.41, -0.22, 0, 18],
  [1, 0.21, 0.25, 0, 0.35, 0],
  [1, 0.046, 0.046, 0, 0.1, 0],
  [1, 0.046, 0.046, 0, -0.1, 0],
  [1, 0.046, 0.023, -0.08, -0.605, 0],
  [1, 0.023, 0.023, 0, -0.606, 0],
  [1, 0.023, 0.046, 0.06, -0.605, 0],
]

/** The modified Shepp-Logan head, with values from 0 to 1, sampled at the centers of `size` × `size` pixels. */
export const sheppLogan = (size: number, options: PhantomOptions = {}): Vec => {
  const { scale = 1, centerInHalfWidths: center = [0, 0] } = check.knownKeys("Mri.sheppLogan", options, [
    "scale",
    "centerInHalfWidths",
  ])
  check.integer("Mri.sheppLogan: size", size, 1)
  check.positive("Mri.sheppLogan: scale", scale)
  if (!Array.isArray(center) || center.length !== 2 || !center.every(Number.isFinite)) {
    check.reject("Mri.sheppLogan: centerInHalfWidths", "two finite numbers", center)
  }
  const coordinate = (index: number): number => (2 * index - (size - 1)) / size
  const tenths = allocate(size * size)
  for (const [contrast, a, b, x0, y0, degrees] of ellipses) {
    const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)]
    for (let i = 0; i < tenths.length; i++) {
      const x = (coordinate(i % size) - center[0]) / scale - x0
      const y = (-coordinate(Math.floor(i / size)) - center[1]) / scale - y0
      if (((x * cos + y * sin) / a) ** 2 + ((y * cos - x * sin) / b) ** 2 <= 1) tenths[i] += contrast
    }
  }
  return new Vec(
    [size, size],
    tenths.map((value) => value / 10),
  )
}
