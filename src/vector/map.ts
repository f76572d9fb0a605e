/** Vectors whose entries come from a user's function. */
import * as check from "./check.ts"
import { checkShape, type Shape, sizeOf, stridesOf } from "./shape.ts"
import { allocate, type Complex, isComplex, Vec } from "./vec.ts"

const checkFunction = (owner: string, f: unknown): void => {
  if (typeof f !== "function") check.reject(`${owner}: f`, "a function", f)
}

/** The result is complex if any entry is. */
const tabulate = (owner: string, shape: Shape, entryAt: (flat: number) => number | Complex): Vec => {
  const re = allocate(sizeOf(shape))
  let im: Float64Array | undefined
  for (let i = 0; i < re.length; i++) {
    const entry = entryAt(i)
    if (typeof entry === "number") re[i] = entry
    else if (isComplex(entry)) {
      im ??= allocate(re.length)
      re[i] = entry.re
      im[i] = entry.im
    } else check.reject(`${owner}: the result of f at flat index ${i}`, "a number or { re, im }", entry)
  }
  return new Vec(shape, re, im)
}

export const map = (v: Vec, f: (entry: number, flat: number) => number | Complex): Vec => {
  checkFunction("Vec.map", f)
  if (v.im?.some((im) => im !== 0))
    check.reject("Vec.map: the vector", "real (Vec.mapComplex gives f each entry as { re, im })", v, "complex")
  return tabulate("Vec.map", v.shape, (i) => f(v.re[i], i))
}

export const mapComplex = ({ shape, re, im }: Vec, f: (entry: Complex, flat: number) => number | Complex): Vec => {
  checkFunction("Vec.mapComplex", f)
  return tabulate("Vec.mapComplex", shape, (i) => f({ re: re[i], im: im ? im[i] : 0 }, i))
}

/**
 * The vector whose entry at each index is `f(index)`. It is complex if `f` ever returns `{ re, im }`.
 *
 * @example
 * ```ts
 * import { Vec } from "schur"
 *
 * console.log(Vec.fromFunction([2, 3], ([i, j]) => 10 * i + j)) // => Vec[2×3] real (0, 1, 2, 10, 11, 12)
 * console.log(Vec.fromFunction([2], ([k]) => ({ re: 1, im: k }))) // => Vec[2] complex (1 + 0i, 1 + 1i)
 * ```
 */
export const fromFunction = (shape: Shape, f: (index: ReadonlyArray<number>) => number | Complex): Vec => {
  const checked = checkShape("Vec.fromFunction", shape, 0)
  checkFunction("Vec.fromFunction", f)
  const strides = stridesOf(checked)
  return tabulate("Vec.fromFunction", checked, (i) =>
    f(strides.map((stride, axis) => Math.floor(i / stride) % checked[axis])),
  )
}
