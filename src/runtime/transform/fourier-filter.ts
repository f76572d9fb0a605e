/** Fᴴ·D·F along one axis, in one pass over memory. */
import { broadcastStrides } from "../../vector/arithmetic.ts"
import { axisView, offsetsOf, type Shape } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { tilingOf } from "./fft.ts"
import type { Plan, Run } from "../machine/plan.ts"

/** The most lines in a bundle. */
const BUNDLE = 16

export interface FourierFilter {
  readonly shape: Shape
  /** Its length must need no chirp. */
  readonly axis: number
  readonly centered: boolean
  /** Of the rank of `shape`, with axes that are as long or of length 1. */
  readonly factors: Vec
  readonly conjugate: boolean
  /** The arrays' own length along the axis, if they are padded with zeros to that of `shape` and cropped again. */
  readonly held?: number
}

/** The kernel's arguments for the factors. */
export const factorTable = (
  plan: Plan,
  { shape, axis, factors, conjugate }: Omit<FourierFilter, "centered">,
): readonly [re: number, im: number, period: number, pitch: number] => {
  const strides = broadcastStrides(factors.shape, shape)
  // The factors repeat along the leading axes on which they are constant, such as that of the coils.
  const firstVarying = factors.shape.findIndex((n, k) => k !== axis && n > 1)
  const offsets = offsetsOf(
    shape.map((n, k) => (k === axis || firstVarying < 0 || k < firstVarying ? 1 : n)),
    strides,
  )
  const [length, period] = [shape[axis], offsets.length]
  const pitch = period + BUNDLE
  const columns = new Int32Array(pitch).map((_, line) => offsets[line % period])
  const store = (plane: Float64Array, sign: number): number =>
    plan.once(plane, `filter ${shape} ${factors.shape} ${axis} ${sign}`, () => {
      const address = plan.arena.allocate(length * pitch * plan.entryBytes, false)
      const table = plan.reals(address, length * pitch)
      for (let k = 0, at = 0, step = strides[axis]; k < length; k++)
        for (let line = 0; line < pitch; line++) table[at++] = sign * plane[columns[line] + k * step]
      return address
    })
  return [store(factors.re, 1), factors.im ? store(factors.im, conjugate ? -1 : 1) : 0, period, pitch]
}

/** It may run in place. */
export const fourierFilter = (plan: Plan, filter: FourierFilter): Run => {
  const { shape, axis, centered, held = shape[axis] } = filter
  const table = factorTable(plan, filter)
  const { lines, rows, job } = tilingOf(plan, axisView(shape, axis), centered, [held, held])
  const twice = { ...job, cost: 2 * job.cost, scratch: 2 * job.scratch }
  return (x, y) => plan.call("fourierFilter", twice, ...lines, ...rows, ...table, x.re, x.im, y.re, y.im)
}
