/** Updates and inner products of whole buffers. Scalars are real, and an output may be one of the inputs. */
import { type Buffer, entrywise, type Plan, type Plane } from "./plan.ts"

const REAL: ReadonlyArray<Plane> = ["re"]
const COMPLEX: ReadonlyArray<Plane> = ["re", "im"]

export const planesOf = (buffer: Buffer): ReadonlyArray<Plane> => (buffer.im ? COMPLEX : REAL)

export const planeOf = (buffer: Buffer, plane: Plane): Buffer => ({ re: buffer[plane], im: 0, length: buffer.length })

export const fill = (plan: Plan, out: Buffer, value: number): void => {
  plan.callOnPlanes("fill", entrywise(out.length), out, (plane) => [out.length, out[plane], plane === "re" ? value : 0])
}

/** out = a·x */
export const scale = (plan: Plan, out: Buffer, a: number, x: Buffer): void => {
  plan.callOnPlanes("scale", entrywise(out.length), out, (plane) => [out.length, out[plane], a, x[plane]])
}

export const copy = (plan: Plan, out: Buffer, x: Buffer): void => {
  if (out.re !== x.re) scale(plan, out, 1, x)
}

/** out = a·x + b·y */
export const combine = (plan: Plan, out: Buffer, a: number, x: Buffer, b: number, y: Buffer): void => {
  plan.callOnPlanes("combine", entrywise(out.length), out, (plane) => [
    out.length,
    0,
    out[plane],
    a,
    x[plane],
    b,
    y[plane],
  ])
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
  plan.callOnPlanes("combine3", entrywise(out.length), out, (plane) => [
    out.length,
    out[plane],
    a,
    x[plane],
    b,
    y[plane],
    c,
    z[plane],
  ])
}

/** out = a·x + b·y, returning ‖out‖². */
export const combineAndMeasure = (plan: Plan, out: Buffer, a: number, x: Buffer, b: number, y: Buffer): number =>
  plan.sumOnPlanes("combine", out, 1, (sums, plane) => [out.length, sums, out[plane], a, x[plane], b, y[plane]])[0]

/** Re xᴴy */
export const dot = (plan: Plan, x: Buffer, y: Buffer): number =>
  plan.sumOnPlanes("dot", x, 1, (sums, plane) => [x.length, sums, x[plane], y[plane]])[0]

export const squaredNorm = (plan: Plan, x: Buffer): number => dot(plan, x, x)

export const squaredDistance = (plan: Plan, x: Buffer, y: Buffer): number =>
  plan.sumOnPlanes("squaredDistance", x, 1, (sums, plane) => [x.length, sums, x[plane], y[plane]])[0]

/** out = d·x, entry by entry. */
export const multiply = (plan: Plan, out: Buffer, d: Buffer, x: Buffer): void => {
  const start = plan.once(multiply, "start", () => plan.storeIntegers([0]))
  plan.call("multiply", entrywise(x.length, 8), x.length, start, 0, d.re, d.im, 1, x.re, x.im, out.re, out.im)
}

/** out = 1 / (x + shift), for real buffers. */
export const reciprocal = (plan: Plan, out: Buffer, x: Buffer, shift = 0): void =>
  plan.call("reciprocal", entrywise(x.length), x.length, out.re, x.re, shift)

const operations = { addScaled, combine, combine3, combineAndMeasure, copy, dot, fill, multiply, scale, squaredNorm }

type InPlan<F> = F extends (plan: Plan, ...rest: infer Rest) => infer Result ? (...rest: Rest) => Result : never
type Operations = { readonly [Name in keyof typeof operations]: InPlan<(typeof operations)[Name]> }

/** The same operations with the plan filled in, so that a recurrence reads as it does on paper. */
export const on = (plan: Plan): Operations =>
  Object.fromEntries(
    Object.entries(operations).map(([name, call]) => [name, (call as (plan: Plan) => unknown).bind(undefined, plan)]),
  ) as unknown as Operations
