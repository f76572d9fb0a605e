/** Places in the patient, as NIfTI has them: millimeters toward the right, the front and the head. */
export type Point = ReadonlyArray<number>

/** Three rows of four. A voxel's place is its three indices and 1, times this matrix. */
export type Affine = ReadonlyArray<ReadonlyArray<number>>

/** Where an image lies, whatever its size. */
export interface Placement {
  /** Of the voxel with the index ⌊n/2⌋ along each axis. */
  readonly centerMm: Point
  /** The unit vectors along the readout, the phase encoding, and the partitions or slices. */
  readonly directions: ReadonlyArray<Point>
}

export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]

export const cross = (a: Point, b: Point): Point =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])

/** a + factor · b */
export const along = (a: Point, factor: number, b: Point): Point => a.map((value, k) => value + factor * b[k])

export const unitOf = (a: Point): Point => a.map((value) => value / Math.hypot(...a))

export const columnOf = (affine: Affine, k: number): Point => affine.map((row) => row[k])

export const fromColumns = (columns: ReadonlyArray<Point>): Affine => [0, 1, 2].map((k) => columnOf(columns, k))

export const isInvertible = (affine: Affine): boolean =>
  affine.flat().every(Number.isFinite) &&
  dot(cross(columnOf(affine, 0), columnOf(affine, 1)), columnOf(affine, 2)) !== 0

export const affineOf = (
  { centerMm, directions }: Placement,
  sizes: ReadonlyArray<number>,
  lengths: ReadonlyArray<number>,
): Affine => {
  const steps = directions.map((direction, k) => direction.map((value) => value * (sizes[k] ?? 1)))
  return fromColumns([
    ...steps,
    steps.reduce((origin, step, k) => along(origin, -((lengths[k] ?? 1) >> 1), step), centerMm),
  ])
}

/** With other sizes for its first voxel axes. The first voxel stays where it is. */
export const resized = (affine: Affine, sizes: ReadonlyArray<number>): Affine =>
  affine.map((row) =>
    row.map((value, k) => (k < sizes.length ? (value * sizes[k]) / Math.hypot(...columnOf(affine, k)) : value)),
  )
