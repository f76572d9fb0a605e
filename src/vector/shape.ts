import * as check from "./check.ts"
import { InputError, ShapeError } from "./errors.ts"

/** The lengths of an array's axes. The last axis varies fastest. */
export type Shape = ReadonlyArray<number>

export const sizeOf = (shape: Shape): number => shape.reduce((size, length) => size * length, 1)

export const sameShape = (a: Shape, b: Shape): boolean => a.length === b.length && a.every((n, axis) => n === b[axis])

export const showShape = (shape: Shape): string => `[${shape.join(", ")}]`

export const countTo = (count: number): Array<number> => {
  const numbers: Array<number> = []
  for (let k = 0; k < count; k++) numbers.push(k)
  return numbers
}

export const allAxes = (shape: Shape): ReadonlyArray<number> => shape.map((_, axis) => axis)

export const stridesOf = (shape: Shape): Array<number> => shape.map((_, axis) => sizeOf(shape.slice(axis + 1)))

/** An array seen as `outer` blocks of `length` rows of `inner` entries. */
export interface AxisView {
  readonly outer: number
  readonly length: number
  readonly inner: number
}

export const axisView = (shape: Shape, axis: number): AxisView => ({
  outer: sizeOf(shape.slice(0, axis)),
  length: shape[axis],
  inner: sizeOf(shape.slice(axis + 1)),
})

/** A frozen copy of a valid shape. */
export const checkShape = (owner: string, shape: Shape, leastLength = 1): Shape => {
  if (!Array.isArray(shape) || !shape.every((n) => Number.isSafeInteger(n) && n >= leastLength)) {
    const found = Array.isArray(shape) ? showShape(shape) : String(shape)
    throw new ShapeError({
      message: `${owner}: a shape is a list of whole numbers, ${leastLength} or more, not ${found}.`,
      found: Array.isArray(shape) ? [...shape] : undefined,
    })
  }
  return Object.freeze([...shape])
}

/** Negative axes count from the end, as in NumPy. */
export const checkAxis = (owner: string, shape: Shape, axis: number): number => {
  check.integer(`${owner}: an axis of ${showShape(shape)}`, axis, -shape.length, shape.length - 1)
  return (axis + shape.length) % shape.length
}

/** Distinct axes in rising order; all of them by default. */
export const checkAxes = (
  owner: string,
  shape: Shape,
  axes: ReadonlyArray<number> = allAxes(shape),
): ReadonlyArray<number> => {
  if (!Array.isArray(axes)) check.reject(`${owner}: axes`, "a list", axes)
  const sorted = axes.map((axis) => checkAxis(owner, shape, axis)).sort((a, b) => a - b)
  if (new Set(sorted).size < sorted.length) {
    throw new InputError({
      message: `${owner}: the axes ${showShape(axes)} name one axis twice.`,
      argument: `${owner}: axes`,
      expected: "distinct axes",
      found: axes,
    })
  }
  return Object.freeze(sorted)
}

/** Σ index[axis]·strides[axis] for every index of a shape, in row-major order. */
export const offsetsOf = (shape: Shape, strides: ReadonlyArray<number>): Int32Array => {
  const offsets = new Int32Array(sizeOf(shape))
  let filled = 1
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    for (let k = 1, at = filled; k < shape[axis]; k++) {
      const shift = k * strides[axis]
      for (let i = 0; i < filled; i++) offsets[at++] = offsets[i] + shift
    }
    filled *= shape[axis]
  }
  return offsets
}
