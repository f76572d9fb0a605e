import * as Pipeable from "effect/Pipeable"
import * as check from "./check.ts"
import { InputError, MemoryError, ShapeError } from "./errors.ts"
import { checkShape, sameShape, type Shape, showShape, sizeOf } from "./shape.ts"
import { summary } from "./summary.ts"

interface Entries {
  readonly re: Float64Array
  readonly im: Float64Array | undefined
}

/** Deep comparisons and `structuredClone` see only own properties. This one shows them the entries, as copies. */
const ENTRIES: PropertyDescriptor = {
  enumerable: true,
  get(this: Vec): Entries {
    return { re: this.re.slice(), im: this.im?.slice() }
  },
}

/** An immutable row-major array of real or complex numbers. */
export class Vec extends Pipeable.Class {
  readonly _tag = "Vec"
  readonly shape: Shape
  readonly #re: Float64Array
  readonly #im: Float64Array | undefined

  /** @internal Takes over the arrays, which no one may change afterwards. */
  constructor(shape: Shape, re: Float64Array, im?: Float64Array) {
    super()
    this.shape = Object.isFrozen(shape) ? shape : Object.freeze([...shape])
    this.#re = re
    this.#im = im
    Object.freeze(Object.defineProperty(this, "entries", ENTRIES))
  }

  /** @internal */
  get re(): Float64Array {
    return this.#re
  }

  /** @internal Absent from a real vector. */
  get im(): Float64Array | undefined {
    return this.#im
  }

  /** The shape, whether it is real or complex, and the first entries. */
  override toString(): string {
    return summary(this.shape, this.#re, this.#im)
  }

  /** @internal */
  toJSON(): object {
    return { _tag: this._tag, shape: this.shape, re: [...this.#re], im: this.#im && [...this.#im] }
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString()
  }
}

export interface Complex {
  readonly re: number
  readonly im: number
}

export const isComplex = (value: unknown): value is Complex =>
  typeof (value as Complex | undefined)?.re === "number" && typeof (value as Complex).im === "number"

export const allocate = (size: number): Float64Array => {
  try {
    return new Float64Array(size)
  } catch {
    throw new MemoryError({
      message: `An array of ${size} numbers does not fit in memory.`,
      bytes: size * Float64Array.BYTES_PER_ELEMENT,
    })
  }
}

const copyOf = (name: string, values: ArrayLike<number>): Float64Array => {
  if (typeof values !== "object" || typeof values?.length !== "number") check.reject(name, "a list of numbers", values)
  if (Array.isArray(values)) {
    const at = values.findIndex((value) => typeof value !== "number")
    if (at >= 0)
      check.reject(`${name}[${at}]`, "a number (give a flat list and a shape)", values[at], JSON.stringify(values[at]))
  }
  const copy = allocate(values.length)
  copy.set(values)
  return copy
}

const fittingShape = (owner: string, size: number, shape: Shape = [size]): Shape => {
  const checked = checkShape(owner, shape, 0)
  if (sizeOf(checked) === size) return checked
  throw new ShapeError({
    message: `${owner}: the shape ${showShape(shape)} needs ${sizeOf(shape)} values, but there are ${size}.`,
    expected: checked,
    found: [size],
  })
}

/** A real vector holding a copy of `values`, with one axis unless a shape is given. */
export const real = (values: ArrayLike<number>, shape?: Shape): Vec => {
  const re = copyOf("Vec.real: values", values)
  return new Vec(fittingShape("Vec.real", re.length, shape), re)
}

/** A complex vector holding copies of its real and imaginary parts. */
export const complex = (re: ArrayLike<number>, im: ArrayLike<number>, shape?: Shape): Vec => {
  const [first, second] = [copyOf("Vec.complex: re", re), copyOf("Vec.complex: im", im)]
  if (first.length !== second.length) {
    throw new ShapeError({
      message: `Vec.complex: there are ${first.length} real and ${second.length} imaginary parts.`,
      expected: [first.length],
      found: [second.length],
    })
  }
  return new Vec(fittingShape("Vec.complex", first.length, shape), first, second)
}

export const zeros = (shape: Shape): Vec => new Vec(checkShape("Vec.zeros", shape, 0), allocate(sizeOf(shape)))

export const toArrays = (v: Vec): { shape: Array<number>; re: Float64Array; im: Float64Array } => ({
  shape: [...checkVec("Vec.toArrays: the argument", v).shape],
  re: v.re.slice(),
  im: v.im?.slice() ?? allocate(v.re.length),
})

export const isReal = (v: Vec): boolean => v.im === undefined

export const reshape = (v: Vec, shape: Shape): Vec =>
  new Vec(fittingShape("Vec.reshape", v.re.length, shape), v.re, v.im)

export const equals = (a: Vec, b: Vec): boolean =>
  a === b ||
  (sameShape(a.shape, b.shape) && a.re.every((re, i) => re === b.re[i] && (a.im?.[i] ?? 0) === (b.im?.[i] ?? 0)))

export const checkVec = (name: string, v: Vec): Vec =>
  v instanceof Vec
    ? v
    : check.reject(name, "a vector from Vec.real or Vec.complex", v, Array.isArray(v) ? "an array" : typeof v)

/** A vector, also one that lost its class to `structuredClone` or `postMessage`. */
export const revive = (name: string, v: Vec): Vec => {
  if (v instanceof Vec) return v
  const { _tag, shape, entries } = (v ?? {}) as { _tag?: string; shape?: Shape; entries?: Entries }
  if (_tag !== "Vec" || !entries) return checkVec(name, v)
  return entries.im ? complex(entries.re, entries.im, shape) : real(entries.re, shape)
}

/** Planes never change, so one look at each is enough. */
const finitePlanes = new WeakSet<Float64Array>()

const firstInPlane = (plane: Float64Array): number => {
  if (finitePlanes.has(plane)) return -1
  for (let i = 0; i < plane.length; i++) if (!Number.isFinite(plane[i])) return i
  if (plane.length > 1024) finitePlanes.add(plane)
  return -1
}

/** The flat index of the first NaN or infinity, or −1. */
export const firstNonFinite = ({ re, im }: Vec): number => {
  const found = [firstInPlane(re), im ? firstInPlane(im) : -1].filter((at) => at >= 0)
  return found.length ? Math.min(...found) : -1
}

export const checkFinite = (name: string, v: Vec): Vec => {
  const at = firstNonFinite(checkVec(name, v))
  if (at < 0) return v
  const value = Number.isFinite(v.re[at]) ? v.im?.[at] : v.re[at]
  throw new InputError({
    message: `${name} holds ${value} at flat index ${at}. Every entry must be finite.`,
    argument: name,
    expected: "finite in every entry",
    found: value,
  })
}

/** A finite vector without imaginary parts. */
export const checkReal = (name: string, v: Vec): Vec => {
  if (checkFinite(name, v).im?.some((im) => im !== 0)) check.reject(name, "real", v, "complex")
  return v.im ? new Vec(v.shape, v.re) : v
}

export const checkSameShape = (name: string, v: Vec, expected: Shape, whose: string): Vec => {
  if (sameShape(v.shape, expected)) return v
  throw new ShapeError({
    message: `${name} has the shape ${showShape(v.shape)}, but ${whose} is ${showShape(expected)}.`,
    expected,
    found: v.shape,
  })
}
