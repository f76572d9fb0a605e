/** A reconstructed image in the layout that each format's readers expect. */
import type * as Effect from "effect/Effect"
import type { ReconstructOptions } from "../mri/recon/reconstruct.ts"
import { transpose } from "../vector/axes.ts"
import { allAxes } from "../vector/shape.ts"
import { reshape, type Vec } from "../vector/vec.ts"
import { isBart } from "./bart-layout.ts"
import type { FormatError } from "./error.ts"
import type { Description, File } from "./format.ts"
import { write } from "./write.ts"

/** Where an image came from. */
export interface Origin {
  readonly kspace: Description
  /** Whether the axes of k-space are in BART's order already. */
  readonly bart: boolean
  readonly options: ReconstructOptions
  readonly voxelSizeMm?: ReadonlyArray<number> | undefined
}

export const isNifti = (name: string): boolean => /\.nii(\.gz)?$/i.test(name)

const spatialAxesOf = (x: Vec, { kspace: { shape }, options }: Origin): ReadonlyArray<number> => {
  const { axes, coilAxis = NaN, trajectory } = options
  if (trajectory) return allAxes(x.shape).slice(-trajectory.shape.at(-1)!)
  const names = (given: number, axis: number): boolean => (given + shape.length) % shape.length === axis
  return allAxes(shape)
    .filter((axis) => !names(coilAxis, axis))
    .flatMap((axis, k) => (!axes || axes.some((given) => names(given, axis)) ? [k] : []))
}

/** The header's sizes are those of its own matrix. An image of another size covers the same field of view, unless it was cropped. */
const voxelSizeOf = (lengths: ReadonlyArray<number>, { kspace, options }: Origin): ReadonlyArray<number> | undefined =>
  kspace.voxelSizeMm?.slice(0, 3).map((size, k) => {
    const [stated, asked] = [kspace.imageShape?.[k], options.imageShape?.[k]]
    if (!stated || !lengths[k]) return size
    return options.trajectory || lengths[k] < Math.min(stated, asked ?? stated) ? (size * stated) / lengths[k] : size
  })

export const imageFiles = (name: string, x: Vec, origin: Origin): Effect.Effect<ReadonlyArray<File>, FormatError> => {
  const { kspace, bart, options } = origin
  const space = spatialAxesOf(x, origin)
  const rest = allAxes(x.shape).filter((axis) => !space.includes(axis))
  const lengths = space.map((axis) => x.shape[axis])
  const spaceFirst = (): Vec => (options.trajectory && rest.length ? transpose(x, [...space, ...rest]) : x)
  if (isNifti(name))
    return write(name, spaceFirst(), { voxelSizeMm: origin.voxelSizeMm ?? voxelSizeOf(lengths, origin) })
  if (!isBart(name)) {
    const plane = space.filter((axis) => x.shape[axis] > 1)
    return write(name, x, plane.length === 2 ? { axes: plane } : {})
  }
  // The coil axis comes back with the length 1, so that the axes after it keep their meaning.
  if (bart && !options.trajectory) {
    const { coilAxis } = options
    return write(
      name,
      coilAxis === undefined
        ? x
        : reshape(x, x.shape.toSpliced((coilAxis + kspace.shape.length) % kspace.shape.length, 0, 1)),
    )
  }
  if (!options.trajectory && (kspace.coilAxis === undefined || space.length > 3)) return write(name, x)
  const others = rest.map((axis) => x.shape[axis])
  return write(
    name,
    reshape(spaceFirst(), [...[0, 1, 2].map((k) => lengths[k] ?? 1), 1, ...(bart ? [] : [1]), ...others]),
  )
}
