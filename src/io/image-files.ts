/** A reconstructed image in the layout that each format's readers expect. */
import type * as Effect from "effect/Effect"
import type { ReconstructOptions } from "../mri/recon/reconstruct.ts"
import { isSampled, type Role } from "../mri/scan/roles.ts"
import { transpose } from "../vector/axes.ts"
import { allAxes } from "../vector/shape.ts"
import { reshape, type Vec } from "../vector/vec.ts"
import { type Affine, affineOf } from "./affine.ts"
import { isBart } from "./bart-layout.ts"
import type { FormatError } from "./error.ts"
import type { Description, File, WriteOptions } from "./format.ts"
import { twoLongest } from "./png/montage.ts"
import { inNiftiOrder } from "./role-layouts.ts"
import { write } from "./write.ts"

/** Where an image came from. */
export interface Origin {
  readonly kspace: Description
  /** Whether the axes of k-space are in BART's order already. */
  readonly bart: boolean
  readonly options: ReconstructOptions
  /** Of the axes of k-space, as they were reconstructed. */
  readonly roles: ReadonlyArray<Role>
  readonly voxelSizeMm?: ReadonlyArray<number> | undefined
}

export const isNifti = (name: string): boolean => /\.nii(\.gz)?$/i.test(name)

export const isPng = (name: string): boolean => /\.png$/i.test(name)

const repeatAxisOf = ({ roles, options: { repeatAxis } }: Pick<Origin, "roles" | "options">): number | undefined =>
  repeatAxis === undefined ? undefined : (repeatAxis + roles.length) % roles.length

/** The axes of k-space that the image has too. */
export const keptAxes = (roles: ReadonlyArray<Role>, options: ReconstructOptions): ReadonlyArray<number> =>
  [...roles.keys()].filter(
    (axis) => roles[axis] !== "coil" && roles[axis] !== "parts" && axis !== repeatAxisOf({ roles, options }),
  )

/** The image's axes of space are "kspace". */
export const imageRoles = (x: Vec, { roles, options }: Origin): ReadonlyArray<Role> => {
  const kept = keptAxes(roles, options).map((axis) => roles[axis])
  const others = kept.filter((role) => !isSampled(role))
  return options.trajectory ? x.shape.map((_, axis) => others[axis] ?? "kspace") : kept
}

/** The header's sizes are those of its own matrix. Off the grid, an image of another size covers the same field of view. */
const voxelSizeOf = (lengths: ReadonlyArray<number>, { kspace, options }: Origin): ReadonlyArray<number> | undefined =>
  kspace.voxelSizeMm?.slice(0, 3).map((size, k) => {
    const stated = kspace.imageShape?.[k]
    return options.trajectory && stated && lengths[k] ? (size * stated) / lengths[k] : size
  })

/** The file's place holds only for the file's own axes. */
export const isPlaced = ({ kspace, roles }: Origin): boolean =>
  kspace.placement !== undefined && kspace.voxelSizeMm !== undefined && roles.join() === kspace.roles?.join()

const spaceOf = (x: Vec, origin: Origin): ReadonlyArray<number> => {
  const roles = imageRoles(x, origin)
  return allAxes(x.shape).filter((axis) => isSampled(roles[axis]))
}

/** For the first axes of the image as NIfTI has it. */
const statedSizes = (x: Vec, origin: Origin): ReadonlyArray<number> | undefined => {
  const [widths, lengths] = [origin.options.fieldOfViewMm, spaceOf(x, origin).map((axis) => x.shape[axis])]
  const covered = widths && lengths.map((length, k) => (widths[k] ?? widths[0]) / length)
  return origin.voxelSizeMm ?? covered ?? voxelSizeOf(lengths, origin)
}

/** The voxel's size along each axis of the image, where it is known. */
export const sizesOfAxes = (x: Vec, origin: Origin): ReadonlyArray<number | undefined> => {
  const [sizes, space] = [statedSizes(x, origin), spaceOf(x, origin)]
  const spaceFirst = origin.kspace.roles !== undefined || origin.options.trajectory !== undefined
  const order = spaceFirst ? [...space, imageRoles(x, origin).indexOf("slice")] : allAxes(x.shape)
  return x.shape.map((_, axis) => sizes?.[order.indexOf(axis)])
}

/** For an image that `isPlaced`. */
export const affineOfImage = (x: Vec, origin: Origin): Affine => {
  const [stated, known] = [statedSizes(x, origin), statedSizes(x, { ...origin, voxelSizeMm: undefined })]
  const sizes = [0, 1, 2].map((k) => stated?.[k] ?? known?.[k] ?? origin.kspace.voxelSizeMm?.[k] ?? 1)
  return affineOf(origin.kspace.placement!, sizes, inNiftiOrder(x, imageRoles(x, origin)).shape)
}

/** The two axes of a picture, and the shape of its pixels. */
export const planeOptions = (plane: ReadonlyArray<number>, sizes: ReadonlyArray<number | undefined>): WriteOptions => {
  const [down, across] = plane.map((axis) => sizes[axis])
  return plane.length === 2 ? { axes: plane, pixelAspect: down && across && down / across } : {}
}

export const imageFiles = (
  name: string,
  x: Vec,
  origin: Origin,
  shades: WriteOptions = {},
): Effect.Effect<ReadonlyArray<File>, FormatError> => {
  const { kspace, bart, options } = origin
  const roles = imageRoles(x, origin)
  const space = spaceOf(x, origin)
  const rest = allAxes(x.shape).filter((axis) => !space.includes(axis))
  const lengths = space.map((axis) => x.shape[axis])
  // An array that does not name its axes keeps their order, which its owner knows.
  const named = kspace.roles !== undefined && space.length <= 3
  const spaceFirst = (): Vec => (options.trajectory && rest.length ? transpose(x, [...space, ...rest]) : x)
  if (isNifti(name)) {
    const image = named ? inNiftiOrder(x, roles) : spaceFirst()
    return write(
      name,
      image,
      isPlaced(origin) ? { affine: affineOfImage(x, origin) } : { voxelSizeMm: statedSizes(x, origin) },
    )
  }
  if (!isBart(name)) {
    const plane = space.filter((axis) => x.shape[axis] > 1)
    return write(name, x, {
      ...shades,
      ...planeOptions(plane.length === 2 ? plane : twoLongest(x.shape), sizesOfAxes(x, origin)),
    })
  }
  // The axes of coils and repeats come back with the length 1, so that those after them keep their meaning.
  if (bart && !options.trajectory) {
    const gone = allAxes(kspace.shape).filter((axis) => origin.roles[axis] === "coil" || axis === repeatAxisOf(origin))
    return write(
      name,
      reshape(
        x,
        gone.reduce((shape, axis) => shape.toSpliced(axis, 0, 1), x.shape),
      ),
    )
  }
  if (named && !bart) return write(name, x, { roles })
  if (!options.trajectory) return write(name, x)
  const others = rest.map((axis) => x.shape[axis])
  return write(
    name,
    reshape(spaceFirst(), [...[0, 1, 2].map((k) => lengths[k] ?? 1), 1, ...(bart ? [] : [1]), ...others]),
  )
}
