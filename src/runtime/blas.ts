/** Updates and inner products of whole buffers. Scalars are real, and an output may be one of the inputs. */
import { blocksOf, type Buffer, entrywise, type Plan } from "./plan.ts"

export type Plane = "re" | "im"

const REAL: ReadonlyArray<Plane> = ["re"]
const COMPLEX: ReadonlyArray<Plane> = ["re", "im"]

export const planesOf = (buffer: Buffer): ReadonlyArray<Plane> => (buffer.im ? COMPLEX : REAL)

export const planeOf = (buffer: Buffer, plane: Plane): Buffer => ({ re: buffer[plane], im: 0, length: buffer.length })

export const fill = (plan: Plan, out: Buffer, value: number): void => {
  for (const plane of planesOf(out))
    plan.call("fill", entrywise(out.length), out.length, out[plane], plane === "re" ? value : 0)
}

/** out = a·x */
export const scale = (plan: Plan, out: Buffer, a: number, x: Buffer): void => {
  for (const plane of planesOf(out)) plan.call("scale", entrywise(out.length), out.length, out[plane], a, x[plane])
}

export const copy = (plan: Plan, out: Buffer, x: Buffer): void => {
  if (out.re !== x.re) scale(plan, out, 1, x)
}

/** out = a·x + b·y */
export const combine = (plan: Plan, out: Buffer, a: number, x: Buffer, b: number, y: Buffer): void => {
  for (const plane of planesOf(out))
    plan.call("combine", entrywise(out.length), out.length, 0, out[plane], a, x[plane], b, y[plane])
}

/** out += a·x */
export const addScaled = (plan: Plan, out: Buffer, a: number, x: Buffer): void => combine(plan, out, 1, out, a, x)

/** out = a·x + b·y + c·z */
export const combine3 = (
  plan: Plan,
  out: Buffer,
  a: number,
  x: Buffer,
  b: number,
  y: Buffer,
  c: number,
  z: Buffer,
): void => {
  for (const plane of planesOf(out))
    plan.call("combine3", entrywise(out.length), out.length, out[plane], a, x[plane], b, y[plane], c, z[plane])
}

const sumOverPlanes = (plan: Plan, x: Buffer, call: (sums: number, plane: Plane) => void): number =>
  planesOf(x).reduce((total, plane) => total + plan.sum(blocksOf(x.length), (sums) => call(sums, plane)), 0)

/** out = a·x + b·y, returning ‖out‖². */
export const combineAndMeasure = (plan: Plan, out: Buffer, a: number, x: Buffer, b: number, y: Buffer): number =>
  sumOverPlanes(plan, out, (sums, plane) =>
    plan.call("combine", entrywise(out.length), out.length, sums, out[plane], a, x[plane], b, y[plane]),
  )

/** Re xᴴy */
export const dot = (plan: Plan, x: Buffer, y: Buffer): number =>
  sumOverPlanes(plan, x, (sums, plane) => plan.call("dot", entrywise(x.length), x.length, sums, x[plane], y[plane]))

export const squaredNorm = (plan: Plan, x: Buffer): number => dot(plan, x, x)

/** Re (x − y)ᴴ(u − v) */
export const dotOfDifferences = (plan: Plan, x: Buffer, y: Buffer, u: Buffer, v: Buffer): number =>
  sumOverPlanes(plan, x, (sums, plane) =>
    plan.call("dotOfDifferences", entrywise(x.length), x.length, sums, x[plane], y[plane], u[plane], v[plane]),
  )

export const squaredDistance = (plan: Plan, x: Buffer, y: Buffer): number => dotOfDifferences(plan, x, y, x, y)

/** out = d·x, entry by entry. */
export const multiply = (plan: Plan, out: Buffer, d: Buffer, x: Buffer): void => {
  const start = plan.once(multiply, "start", () => plan.storeIntegers([0]))
  plan.call("multiply", entrywise(x.length, 8), x.length, start, 0, d.re, d.im, 1, x.re, x.im, out.re, out.im)
}

/** out = 1 / (x + shift), for real buffers. */
export const reciprocal = (plan: Plan, out: Buffer, x: Buffer, shift = 0): void =>
  plan.call("reciprocal", entrywise(x.length), x.length, out.re, x.re, shift)
