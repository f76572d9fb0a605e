/** Keeps the last few operators that `Op.apply` has compiled, for a loop that applies them again and again. */
import { ambientMachine } from "../../runtime/machine/machine.ts"
import { openPlan, type Plan } from "../../runtime/machine/plan.ts"
import type { Vec } from "../../vector/vec.ts"
import type { Operator } from "./operator.ts"

const MOST = 4
/** A larger plan is not kept, so that it never stands in the way of the next. */
const MOST_BYTES = 2 ** 26

interface Kept {
  readonly A: Operator
  readonly plan: Plan
  readonly apply: (x: Vec) => Vec
}

/** All of it is released as soon as the running code returns to the event loop. */
const kept: Array<Kept> = []
let sweeping = false

const taken = (each: Kept): Kept => {
  each.plan.arena.machine.spareBytes -= each.plan.arena.bytes
  return each
}

const sweep = (): void => {
  sweeping = false
  for (const each of kept.splice(0)) taken(each).plan.arena.release()
}

let roomMade = false

/**
 * A loop's dead results are collected some 30 MB at a time. glibc hands such a stretch back to the system, and the page
 * faults of getting it again cost more than an FFT. But it keeps twice the largest block under 32 MiB that it has seen
 * freed (mallopt(3), M_MMAP_THRESHOLD), so it is shown one. The block is never touched, and takes no memory.
 */
const makeRoomForResults = (): void => {
  roomMade = new ArrayBuffer(31 * 2 ** 20).byteLength > 0
}

const compiled = (A: Operator, complex: boolean, prepare: (plan: Plan) => Kept["apply"]): Kept => {
  const plan = openPlan(complex)
  try {
    return { A, plan, apply: prepare(plan) }
  } catch (error) {
    plan.arena.release()
    throw error
  }
}

export const applyRecent = (A: Operator, x: Vec, complex: boolean, prepare: (plan: Plan) => Kept["apply"]): Vec => {
  const at = kept.findIndex(
    (each) => each.A === A && each.plan.complex === complex && each.plan.arena.machine === ambientMachine(),
  )
  if (at >= 0 && !roomMade) makeRoomForResults()
  // It leaves the list while it runs, since a custom operator may call this again.
  const own = at < 0 ? compiled(A, complex, prepare) : taken(kept.splice(at, 1)[0])
  let keeps = false
  try {
    const y = own.apply(x)
    const { bytes, machine } = own.plan.arena
    keeps = bytes <= MOST_BYTES
    if (keeps) machine.spareBytes += bytes
    return y
  } finally {
    if (!keeps) own.plan.arena.release()
    else if (kept.push(own) > MOST) taken(kept.shift()!).plan.arena.release()
    if (keeps && !sweeping) {
      sweeping = true
      queueMicrotask(sweep)
    }
  }
}
