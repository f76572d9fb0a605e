/** Rearranging a vector along its axes. */
import { pick, strided } from "./arithmetic.ts"
import * as check from "./check.ts"
import { ShapeError } from "./errors.ts"
import { allAxes, axisView, sizeOf, checkAxes, checkAxis, type Shape, showShape, stridesOf } from "./shape.ts"
import { allocate, checkSameShape, Vec } from "./vec.ts"

/** Axis k of the result is axis `order[k]` of `v`. The default reverses the axes. */
export const transpose = (v: Vec, order: ReadonlyArray<number> = allAxes(v.shape).toReversed()): Vec => {
  if (checkAxes("Vec.transpose", v.shape, order).length !== v.shape.length) {
    throw new ShapeError({
      message: `Vec.transpose: ${showShape(order)} leaves out an axis of ${showShape(v.shape)}.`,
      found: v.shape,
    })
  }
  const strides = stridesOf(v.shape)
  const axes = order.map((axis) => checkAxis("Vec.transpose", v.shape, axis))
  const shape = axes.map((axis) => v.shape[axis])
  return strided(
    v,
    shape,
    axes.map((axis) => strides[axis]),
  )
}

/** The entries at one index of an axis, without that axis. */
export const slice = (v: Vec, axis: number, index: number): Vec => {
  const at = checkAxis("Vec.slice", v.shape, axis)
  const strides = stridesOf(v.shape)
  const start = check.integer("Vec.slice: the index", index, 0, v.shape[at] - 1) * strides[at]
  const shape = v.shape.toSpliced(at, 1)
  return strided(v, shape, strides.toSpliced(at, 1), start)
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
  const offsets = v.shape.reduce((outer, n, axis) => {
    const next = new Int32Array(outer.length * n)
    const back = (n - (shifts[axis] % n)) % n
    for (let k = 0, at = 0; k < outer.length; k++)
      for (let i = 0; i < n; i++) next[at++] = outer[k] * n + ((i + back) % n)
    return next
  }, Int32Array.of(0))
  return pick(v, offsets, v.shape)
}

/** The entries from `start` up to `end` along an axis. */
export const range = (v: Vec, axis: number, start: number, end: number): Vec => {
  const { outer, length, inner } = axisView(v.shape, axis)
  const size = (end - start) * inner
  const cut = (values: Float64Array): Float64Array => {
    const part = allocate(outer * size)
    for (let block = 0, from = start * inner; block < outer; block++, from += length * inner) {
      if (size > 64) part.set(values.subarray(from, from + size), block * size)
      else for (let i = 0; i < size; i++) part[block * size + i] = values[from + i]
    }
    return part
  }
  return size === length * inner ? v : new Vec(v.shape.with(axis, end - start), cut(v.re), v.im && cut(v.im))
}

/** Joins vectors along an axis that they have. */
export const concatenate = (parts: ReadonlyArray<Vec>, axis: number): Vec => {
  if (parts.length === 1) return parts[0]
  const shape = parts[0].shape.with(
    axis,
    parts.reduce((sum, part) => sum + part.shape[axis], 0),
  )
  const { outer, length, inner } = axisView(shape, axis)
  const [re, im] = [allocate(sizeOf(shape)), parts.some((part) => part.im) ? allocate(sizeOf(shape)) : undefined]
  let start = 0
  for (const part of parts) {
    const size = part.shape[axis] * inner
    for (let block = 0; block < outer; block++) {
      re.set(part.re.subarray(block * size, (block + 1) * size), block * length * inner + start)
      if (part.im) im?.set(part.im.subarray(block * size, (block + 1) * size), block * length * inner + start)
    }
    start += size
  }
  return new Vec(shape, re, im)
}

/** Moves one axis to the front. */
export const toFront = (v: Vec, axis: number): Vec =>
  sizeOf(v.shape.slice(0, axis)) === 1 || v.shape[axis] === 1
    ? new Vec([v.shape[axis], ...v.shape.toSpliced(axis, 1)], v.re, v.im)
    : transpose(v, [axis, ...allAxes(v.shape).toSpliced(axis, 1)])

/** Values along one axis, shaped to broadcast over the others. */
export const alongAxis = (values: Float64Array, axis: number, rank: number): Vec =>
  new Vec(
    Array.from({ length: rank }, (_, other) => (other === axis ? values.length : 1)),
    values,
  )
