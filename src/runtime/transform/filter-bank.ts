/** Tables for the wavelet kernel, and its passes: one level of the transform along one axis each. */
import { offsetsOf, type Shape, stridesOf } from "../../vector/shape.ts"
import type { Job, Plan, Run } from "../machine/plan.ts"

/** The corner of an array that a level transforms, and the axis along which it does. */
export interface Pass {
  readonly shape: Shape
  readonly corner: Shape
  readonly axis: number
}

/** Below this cost, sharing a pass among threads gains less than their meeting after it loses. */
const SHORT_PASS = 1e6

interface Call {
  readonly job: Required<Job>
  readonly args: readonly [
    starts: number,
    lines: number,
    length: number,
    stride: number,
    bank: number,
    taps: number,
    rowsIn: number,
    rowsOut: number,
  ]
}

const callOf = (plan: Plan, lowPass: ReadonlyArray<number>, { shape, corner, axis }: Pass, merge: boolean): Call => {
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
  return { job, args: [starts, lines, length, strides[axis], bank, taps, rowsIn, rowsOut] }
}

/** Short passes in a row make one call, in which a thread keeps a plane to itself. */
const runOf = (plan: Plan, calls: ReadonlyArray<Call>): Run => {
  const [{ job, args }] = calls
  if (job.cost >= SHORT_PASS)
    return (x, y) => plan.callOnPlanes("filterBank", job, x, (plane) => [...args, x[plane], y[plane]])
  const records = plan.storeIntegers(calls.flatMap((call) => [call.job.items, ...call.args]))
  const whole = {
    items: 1,
    cost: calls.reduce((sum, call) => sum + call.job.cost, 0),
    scratch: Math.max(...calls.map((call) => call.job.scratch)),
  }
  return (x, y) => plan.callOnPlanes("filterBanks", whole, x, (plane) => [records, calls.length, x[plane], y[plane]])
}

/** Each pass splits into a low and a high half, or merges them again. An odd last sample is not written. It may run in place. */
export const filterPasses = (
  plan: Plan,
  lowPass: ReadonlyArray<number>,
  passes: ReadonlyArray<Pass>,
  merge: boolean,
): Run => {
  const groups: Array<Array<Call>> = []
  for (const call of passes.map((pass) => callOf(plan, lowPass, pass, merge))) {
    const last = groups.at(-1)
    if (last && Math.max(last[0].job.cost, call.job.cost) < SHORT_PASS) last.push(call)
    else groups.push([call])
  }
  const runs = groups.map((calls) => runOf(plan, calls))
  return (x, y) => runs.forEach((run, k) => run(k ? y : x, y))
}
