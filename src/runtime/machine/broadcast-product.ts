import { broadcastStrides } from "../../vector/arithmetic.ts"
import { offsetsOf, type Shape, sizeOf } from "../../vector/shape.ts"
import { blocksOf, type Buffer, type Plan, type Run } from "./plan.ts"

/** Multiplies arrays of a shape by `factors`, whose axes are each as long or of length 1. It may run in place. */
export const broadcastProduct = (
  plan: Plan,
  factors: Buffer,
  factorShape: Shape,
  shape: Shape,
  conjugate = false,
): Run => {
  // A row is the longest run of last axes along which the factors all vary, or are all constant.
  const constant = factorShape[shape.findLastIndex((n) => n > 1)] === 1
  const split = shape.findLastIndex((n, axis) => n > 1 && (factorShape[axis] === 1) !== constant) + 1
  const strides = broadcastStrides(factorShape, shape)
  const [rows, length] = [sizeOf(shape.slice(0, split)), sizeOf(shape.slice(split))]
  const starts = plan.once(broadcastProduct, `${factorShape} ${shape}`, () =>
    plan.storeIntegers(offsetsOf(shape.slice(0, split), strides)),
  )
  const job = { items: rows * blocksOf(length), cost: 8 * rows * length }
  return (x, y) =>
    plan.call(
      "multiply",
      job,
      length,
      starts,
      Number(constant),
      factors.re,
      factors.im,
      conjugate ? -1 : 1,
      x.re,
      x.im,
      y.re,
      y.im,
    )
}
