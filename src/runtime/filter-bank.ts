/** Tables for the wavelet kernel, and one level of the transform along one axis. */
import { offsetsOf, type Shape, stridesOf } from "../vector/shape.ts"
import type { Plan, Run } from "./plan.ts"

/** The corner of an array that a level transforms, and the axis along which it does. */
export interface Pass {
  readonly shape: Shape
  readonly corner: Shape
  readonly axis: number
}

/** Splits into a low and a high half, or merges them again. An odd last sample is not written. It may run in place. */
export const filterPass = (
  plan: Plan,
  lowPass: ReadonlyArray<number>,
  { shape, corner, axis }: Pass,
  merge: boolean,
): Run => {
  const taps = lowPass.length
  const highPass = lowPass.map((_, t) => (t % 2 ? -1 : 1) * lowPass[taps - 1 - t])
  const filters = lowPass.flatMap((low, t) => {
    if (!merge) return [low, highPass[t]]
    const from = taps - 2 - (t - (t % 2))
    return (t % 2 ? highPass : lowPass).slice(from, from + 2)
  })

  const length = corner[axis] - (corner[axis] % 2)
  const samples = new Int32Array(length).map((_, k) => (k + taps / 2 - 1) % length)
  const halves = samples.map((_, k) => (k < length / 2 ? 2 * k : 2 * k - length + 1))
  const tables = merge ? [halves.map((row) => (row + taps - 2) % length), samples] : [samples, halves]
  const [rowsIn, rowsOut] = tables.map((rows) => plan.storeIntegers(rows))

  const strides = stridesOf(shape)
  const offsets = offsetsOf(corner.with(axis, 1), strides)
  const [starts, lines, bank] = [plan.storeIntegers(offsets), offsets.length, plan.storeReals(filters)]
  const job = {
    items: Math.ceil(lines / (4 * plan.lanes)),
    cost: (2 * taps + 4) * lines * length,
    scratch: 64 * (length + taps),
  }
  return (x, y) => {
    plan.callOnPlanes("filterBank", job, x, (plane) => [
      starts,
      lines,
      length,
      strides[axis],
      bank,
      taps,
      rowsIn,
      rowsOut,
      x[plane],
      y[plane],
    ])
  }
}
