import { concatenate, range } from "../../vector/axes.ts"
import { type Vec, zeros } from "../../vector/vec.ts"

/** Pads or crops k-space about its center. */
export const resized = (v: Vec, axis: number, length: number): Vec => {
  const before = (length >> 1) - (v.shape[axis] >> 1)
  if (length <= v.shape[axis]) return range(v, axis, -before, length - before)
  const margin = (n: number): Vec => zeros(v.shape.with(axis, n))
  return concatenate([margin(before), v, margin(length - before - v.shape[axis])], axis)
}
