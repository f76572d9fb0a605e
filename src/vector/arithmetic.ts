/** Entry-wise arithmetic for building problems and reading results. Solver steps run in the kernels instead. */
import { ShapeError } from "./errors.ts"
import { offsetsOf, sameShape, type Shape, showShape, sizeOf, stridesOf } from "./shape.ts"
import { allocate, checkSameShape, type Complex, Vec } from "./vec.ts"

const gather = (values: Float64Array, offsets: Int32Array): Float64Array => {
  const picked = allocate(offsets.length)
  for (let i = 0; i < offsets.length; i++) picked[i] = values[offsets[i]]
  return picked
}

/** The entries at the given flat offsets. */
export const pick = (v: Vec, offsets: Int32Array, shape: Shape): Vec =>
  new Vec(shape, gather(v.re, offsets), v.im && gather(v.im, offsets))

const gatherRows = (
  values: Float64Array,
  starts: Int32Array,
  first: number,
  length: number,
  stride: number,
): Float64Array => {
  const picked = allocate(starts.length * length)
  for (let row = 0, at = 0; row < starts.length; row++) {
    for (let k = 0, from = first + starts[row]; k < length; k++, from += stride) picked[at++] = values[from]
  }
  return picked
}

/** The array whose entry at an index is that of `v` at first + Σ index·strides. */
export const strided = (v: Vec, shape: Shape, strides: ReadonlyArray<number>, first = 0): Vec => {
  const last = shape.findLastIndex((n) => n !== 1)
  const starts = offsetsOf(shape.slice(0, Math.max(0, last)), strides)
  const take = (plane: Float64Array): Float64Array =>
    gatherRows(plane, starts, first, shape[last] ?? 1, strides[last] ?? 0)
  return new Vec(shape, take(v.re), v.im && take(v.im))
}

/** A shape with leading axes of length 1 up to the given rank. */
export const padShape = (shape: Shape, rank: number): Shape => [
  ...Array<number>(Math.max(0, rank - shape.length)).fill(1),
  ...shape,
]

export const broadcasts = (from: Shape, to: Shape): boolean =>
  from.length <= to.length && padShape(from, to.length).every((n, axis) => n === 1 || n === to[axis])

/** The strides of `from` within `to`: 0 along the axes where it is repeated. */
export const broadcastStrides = (from: Shape, to: Shape): Array<number> => {
  const padded = padShape(from, to.length)
  return stridesOf(padded).map((stride, axis) => (padded[axis] === 1 ? 0 : stride))
}

/** For each entry of `to`, the flat index of the entry of `from` that is repeated there. */
export const broadcastOffsets = (from: Shape, to: Shape): Int32Array => offsetsOf(to, broadcastStrides(from, to))

/** Repeats missing leading axes and axes of length 1, as NumPy does. */
export const broadcast = (v: Vec, shape: Shape): Vec => {
  if (sameShape(v.shape, shape)) return v
  if (broadcasts(v.shape, shape))
    return sizeOf(shape) === v.re.length
      ? new Vec(shape, v.re, v.im)
      : strided(v, shape, broadcastStrides(v.shape, shape))
  throw new ShapeError({
    message: `The shape ${showShape(v.shape)} cannot be repeated to fill ${showShape(shape)}.`,
    expected: shape,
    found: v.shape,
  })
}

const aligned = (a: Vec, b: Vec): readonly [Vec, Vec] => {
  const rank = Math.max(a.shape.length, b.shape.length)
  const other = padShape(b.shape, rank)
  const shape = padShape(a.shape, rank).map((n, axis) => (n === 1 ? other[axis] : n))
  return [broadcast(a, shape), broadcast(b, shape)]
}

const combine = (left: Vec, right: Vec, sign: number): Vec => {
  const [a, b] = aligned(left, right)
  const re = a.re.map((value, i) => value + sign * b.re[i])
  return new Vec(a.shape, re, a.im || b.im ? re.map((_, i) => (a.im?.[i] ?? 0) + sign * (b.im?.[i] ?? 0)) : undefined)
}

/** a + b, with NumPy's broadcasting. */
export const add = (a: Vec, b: Vec): Vec => combine(a, b, 1)

/** a − b, with NumPy's broadcasting. */
export const subtract = (a: Vec, b: Vec): Vec => combine(a, b, -1)

/** The entry-wise product, with NumPy's broadcasting. */
export const multiply = (left: Vec, right: Vec): Vec => {
  const [a, b] = aligned(left, right)
  const re = allocate(a.re.length)
  const im = a.im || b.im ? allocate(re.length) : undefined
  for (let i = 0; i < re.length; i++) {
    const ai = a.im ? a.im[i] : 0
    const bi = b.im ? b.im[i] : 0
    re[i] = a.re[i] * b.re[i] - ai * bi
    if (im) im[i] = a.re[i] * bi + ai * b.re[i]
  }
  return new Vec(a.shape, re, im)
}

export const toComplex = (factor: number | Complex): Complex =>
  typeof factor === "number" ? { re: factor, im: 0 } : factor

/** A vector without axes, which broadcasts to any shape. */
export const scalar = (factor: number | Complex): Vec => {
  const { re, im } = toComplex(factor)
  return new Vec([], Float64Array.of(re), im === 0 ? undefined : Float64Array.of(im))
}

const scaled = (values: Float64Array, factor: number): Float64Array => {
  const result = allocate(values.length)
  for (let i = 0; i < result.length; i++) result[i] = values[i] * factor
  return result
}

export const scale = (v: Vec, factor: number | Complex): Vec =>
  typeof factor === "number"
    ? new Vec(v.shape, scaled(v.re, factor), v.im && scaled(v.im, factor))
    : multiply(v, scalar(factor))

export const conjugate = (v: Vec): Vec => new Vec(v.shape, v.re, v.im && scaled(v.im, -1))

/** The magnitudes of the entries. */
export const abs = ({ shape, re, im }: Vec): Vec =>
  new Vec(
    shape,
    re.map((value, i) => (im ? Math.hypot(value, im[i]) : Math.abs(value))),
  )

export const reciprocal = (v: Vec): Vec => {
  if (!v.im)
    return new Vec(
      v.shape,
      v.re.map((re) => 1 / re),
    )
  // Dividing twice by the magnitude keeps its square from overflowing.
  const size = abs(v).re
  return new Vec(
    v.shape,
    v.re.map((re, i) => re / size[i] / size[i]),
    v.im.map((im, i) => -im / size[i] / size[i]),
  )
}

/** The inner product aᴴb. */
export const dot = (a: Vec, b: Vec): Complex => {
  checkSameShape("Vec.dot: the second vector", b, a.shape, "that of the first")
  let [re, im] = [0, 0]
  for (let i = 0; i < a.re.length; i++) {
    const ai = a.im ? a.im[i] : 0
    const bi = b.im ? b.im[i] : 0
    re += a.re[i] * b.re[i] + ai * bi
    im += a.re[i] * bi - ai * b.re[i]
  }
  return { re, im }
}

/** The largest real or imaginary part, in magnitude. */
export const largestPart = ({ re, im }: Vec): number => {
  let most = 0
  for (let i = 0; i < re.length; i++) most = Math.max(most, Math.abs(re[i]), im ? Math.abs(im[i]) : 0)
  return most
}

/** The Euclidean norm, free of overflow and underflow. */
export const norm = (v: Vec): number => {
  const unit = largestPart(v)
  if (unit === 0 || !Number.isFinite(unit)) return unit
  const { re, im } = v
  let sum = 0
  for (let i = 0; i < re.length; i++) sum += (re[i] / unit) ** 2 + (im ? (im[i] / unit) ** 2 : 0)
  return unit * Math.sqrt(sum)
}
