/** The model of a Cartesian scan with one coil. */
import * as Op from "../operator/index.ts"
import { broadcast, broadcasts, multiply } from "../vector/arithmetic.ts"
import { InputError, ShapeError } from "../vector/errors.ts"
import { type Shape, showShape } from "../vector/shape.ts"
import { checkReal, reshape, Vec } from "../vector/vec.ts"

export interface Cartesian {
  readonly A: Op.Operator
  readonly b: Vec
}

const nonZeros = ({ shape, re, im }: Vec): Vec =>
  new Vec(
    shape,
    re.map((value, i) => (value !== 0 || (im && im[i] !== 0) ? 1 : 0)),
  )

const fitMask = (given: Vec, shape: Shape, axes: ReadonlyArray<number>): Vec => {
  const mask = checkReal("The mask", given)
  const odd = mask.re.find((value) => value !== 0 && value !== 1)
  if (odd !== undefined) throw new InputError({ message: `The mask must hold only 0 and 1, but holds ${odd}.` })
  if (!mask.re.includes(1)) throw new InputError({ message: "The mask keeps no sample." })
  // A mask of the transformed axes alone serves every slice.
  const lengthAt = (axis: number): number => mask.shape[axes.indexOf(axis)] ?? 1
  const placed =
    mask.shape.length === axes.length
      ? reshape(
          mask,
          shape.map((_, axis) => lengthAt(axis)),
        )
      : mask
  if (placed.shape.length === shape.length && broadcasts(placed.shape, shape)) return broadcast(placed, shape)
  throw new ShapeError({
    message: `The mask has the shape ${showShape(mask.shape)}, but k-space has ${showShape(shape)}.`,
  })
}

/** A centered Fourier transform over sorted `axes`, then the mask. Without one, exact zeros count as unmeasured. */
export const cartesian = (kspace: Vec, axes: ReadonlyArray<number>, mask?: Vec): Cartesian => {
  const sampled = mask ? fitMask(mask, kspace.shape, axes) : nonZeros(kspace)
  const fourier = Op.fourier(kspace.shape, { axes })
  if (!sampled.re.includes(0)) return { A: fourier, b: kspace }
  return { A: Op.compose(Op.mask(sampled), fourier), b: mask ? multiply(sampled, kspace) : kspace }
}
