/** Rearranging a vector along its axes. */
import { pick } from "./arithmetic.ts"
import * as check from "./check.ts"
import { ShapeError } from "./errors.ts"
import { allAxes, checkAxes, checkAxis, offsetsOf, type Shape, showShape, sizeOf, stridesOf } from "./shape.ts"
import { allocate, checkSameShape, Vec } from "./vec.ts"

/** Axis k of the result is axis `order[k]` of `v`. The default reverses the axes. */
export const transpose = (v: Vec, order: ReadonlyArray<number> = allAxes(v.shape).toReversed()): Vec => {
  if (checkAxes("Vec.transpose", v.shape, order).length !== v.shape.length) {
    throw new ShapeError({ message: `Vec.transpose: ${showShape(order)} leaves out an axis of ${showShape(v.shape)}.` })
  }
  const strides = stridesOf(v.shape)
  const axes = order.map((axis) => checkAxis("Vec.transpose", v.shape, axis))
  const shape = axes.map((axis) => v.shape[axis])
  return pick(
    v,
    offsetsOf(
      shape,
      axes.map((axis) => strides[axis]),
    ),
    shape,
  )
}

/** The entries at one index of an axis, without that axis. */
export const slice = (v: Vec, axis: number, index: number): Vec => {
  const at = checkAxis("Vec.slice", v.shape, axis)
  const strides = stridesOf(v.shape)
  const start = check.integer("Vec.slice: the index", index, 0, v.shape[at] - 1) * strides[at]
  const shape = v.shape.toSpliced(at, 1)
  return pick(
    v,
    offsetsOf(shape, strides.toSpliced(at, 1)).map((offset) => offset + start),
    shape,
  )
}

/** Joins vectors of one shape on a new first axis. */
export const stack = (parts: ReadonlyArray<Vec>): Vec => {
  check.integer("Vec.stack: the number of vectors", parts.length, 1)
  const size = parts[0].re.length
  const re = allocate(parts.length * size)
  const im = parts.some((part) => part.im) ? allocate(re.length) : undefined
  parts.forEach((part, k) => {
    re.set(checkSameShape(`Vec.stack: vector ${k}`, part, parts[0].shape, "that of the first").re, k * size)
    if (part.im) im?.set(part.im, k * size)
  })
  return new Vec([parts.length, ...parts[0].shape], re, im)
}

/** Moves index i of each axis to (i + shifts[axis]) modulo its length. */
export const roll = (v: Vec, shifts: Shape): Vec => {
  const offsets = new Int32Array(sizeOf(v.shape))
  stridesOf(v.shape).forEach((stride, axis) => {
    const n = v.shape[axis]
    const back = (n - (shifts[axis] % n)) % n
    for (let i = 0; i < offsets.length; i++) offsets[i] += ((Math.floor(i / stride) + back) % n) * stride
  })
  return pick(v, offsets, v.shape)
}
