/** The functions of vectors as users call them: with checked arguments, and data-first or data-last. */
import { dual } from "effect/Function"
import * as arithmetic from "./arithmetic.ts"
import * as axes from "./axes.ts"
import * as check from "./check.ts"
import * as mapping from "./map.ts"
import { checkShape, type Shape } from "./shape.ts"
import * as vec from "./vec.ts"
import { type Complex, isComplex, revive, type Vec } from "./vec.ts"

/** A call that starts with a vector is data-first even if it lacks an argument, so that it fails at once. */
const vectorFirst =
  (arity: number) =>
  (args: IArguments): boolean =>
    args.length !== arity - 1 || args[0]?._tag === "Vec"

const binary = <A>(owner: string, f: (a: Vec, b: Vec) => A): { (b: Vec): (a: Vec) => A; (a: Vec, b: Vec): A } =>
  dual(2, (a: Vec, b: Vec) => f(revive(`${owner}: the first vector`, a), revive(`${owner}: the second vector`, b)))

/** a + b, with NumPy's broadcasting. */
export const add: { (b: Vec): (a: Vec) => Vec; (a: Vec, b: Vec): Vec } = /* @__PURE__ */ binary(
  "Vec.add",
  arithmetic.add,
)

/** a − b, with NumPy's broadcasting. So is `a.pipe(Vec.subtract(b))`. */
export const subtract: { (b: Vec): (a: Vec) => Vec; (a: Vec, b: Vec): Vec } = /* @__PURE__ */ binary(
  "Vec.subtract",
  arithmetic.subtract,
)

/** The entry-wise product, with NumPy's broadcasting. */
export const multiply: { (b: Vec): (a: Vec) => Vec; (a: Vec, b: Vec): Vec } = /* @__PURE__ */ binary(
  "Vec.multiply",
  arithmetic.multiply,
)

/** The inner product aᴴb. So is `a.pipe(Vec.dot(b))`. */
export const dot: { (b: Vec): (a: Vec) => Complex; (a: Vec, b: Vec): Complex } = /* @__PURE__ */ binary(
  "Vec.dot",
  arithmetic.dot,
)

/** Every entry times a factor. */
export const scale: {
  (factor: number | Complex): (v: Vec) => Vec
  (v: Vec, factor: number | Complex): Vec
} = /* @__PURE__ */ dual(/* @__PURE__ */ vectorFirst(2), (v: Vec, factor: number | Complex) => {
  if (typeof factor !== "number" && !isComplex(factor))
    check.reject("Vec.scale: the factor", "a number or { re, im }", factor)
  return arithmetic.scale(revive("Vec.scale: the vector", v), factor)
})

/** The same entries under another shape. */
export const reshape: {
  (shape: Shape): (v: Vec) => Vec
  (v: Vec, shape: Shape): Vec
} = /* @__PURE__ */ dual(/* @__PURE__ */ vectorFirst(2), (v: Vec, shape: Shape) =>
  vec.reshape(revive("Vec.reshape: the vector", v), checkShape("Vec.reshape", shape, 0)),
)

/** The entries at one index of an axis, without that axis. */
export const slice: {
  (axis: number, index: number): (v: Vec) => Vec
  (v: Vec, axis: number, index: number): Vec
} = /* @__PURE__ */ dual(/* @__PURE__ */ vectorFirst(3), (v: Vec, axis: number, index: number) =>
  axes.slice(revive("Vec.slice: the vector", v), axis, index),
)

/** Axis k of the result is axis `order[k]` of `v`. The default reverses the axes. */
export const transpose: {
  (order: ReadonlyArray<number>): (v: Vec) => Vec
  (v: Vec, order?: ReadonlyArray<number>): Vec
} = /* @__PURE__ */ dual(
  (args) => args.length !== 1 || !Array.isArray(args[0]),
  (v: Vec, order?: ReadonlyArray<number>) => axes.transpose(revive("Vec.transpose: the vector", v), order),
)

/**
 * `f` of each entry of a real vector, and of its flat index. The result is complex if `f` ever returns `{ re, im }`.
 * A vector with an imaginary part other than 0 is refused: use `mapComplex`.
 *
 * @example
 * ```ts
 * import { Vec } from "schur"
 *
 * const v = Vec.real([1, 2, 3])
 * console.log(Vec.map(v, (x) => x * x)) // => Vec[3] real (1, 4, 9)
 * console.log(v.pipe(Vec.map(Math.sign), Vec.scale(2))) // => Vec[3] real (2, 2, 2)
 * ```
 */
export const map: {
  (f: (entry: number, flat: number) => number | Complex): (v: Vec) => Vec
  (v: Vec, f: (entry: number, flat: number) => number | Complex): Vec
} = /* @__PURE__ */ dual(
  /* @__PURE__ */ vectorFirst(2),
  (v: Vec, f: (entry: number, flat: number) => number | Complex) => mapping.map(revive("Vec.map: the vector", v), f),
)

/**
 * `f` of each entry of any vector, as `{ re, im }`, and of its flat index. The result is real if `f` returns only numbers.
 *
 * @example
 * ```ts
 * import { Vec } from "schur"
 *
 * const z = Vec.complex([3, 0], [4, -1])
 * console.log(Vec.mapComplex(z, ({ im }) => im)) // => Vec[2] real (4, -1)
 * ```
 */
export const mapComplex: {
  (f: (entry: Complex, flat: number) => number | Complex): (v: Vec) => Vec
  (v: Vec, f: (entry: Complex, flat: number) => number | Complex): Vec
} = /* @__PURE__ */ dual(
  /* @__PURE__ */ vectorFirst(2),
  (v: Vec, f: (entry: Complex, flat: number) => number | Complex) =>
    mapping.mapComplex(revive("Vec.mapComplex: the vector", v), f),
)

/** The magnitudes of the entries. */
export const abs = (v: Vec): Vec => arithmetic.abs(revive("Vec.abs: the argument", v))

/** The complex conjugates of the entries. */
export const conjugate = (v: Vec): Vec => arithmetic.conjugate(revive("Vec.conjugate: the argument", v))

/** The Euclidean norm, free of overflow and underflow. */
export const norm = (v: Vec): number => arithmetic.norm(revive("Vec.norm: the argument", v))

/** Whether the vector was made without imaginary parts. */
export const isReal = (v: Vec): boolean => vec.isReal(revive("Vec.isReal: the argument", v))

/** Copies of the entries. `im` is all zeros for a real vector. */
export const toArrays = (v: Vec): { shape: Array<number>; re: Float64Array; im: Float64Array } =>
  vec.toArrays(revive("Vec.toArrays: the argument", v))

/** Joins vectors of one shape on a new first axis. */
export const stack = (parts: ReadonlyArray<Vec>): Vec => {
  if (!Array.isArray(parts)) check.reject("Vec.stack: the argument", "a list of vectors", parts)
  return axes.stack(parts.map((part, k) => revive(`Vec.stack: vector ${k}`, part)))
}
