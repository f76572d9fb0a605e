import * as blas from "../machine/blas.ts"
import { type CholeskyPattern, MAX_WIDTH } from "./cholesky-pattern.ts"
import type { Buffer, Plan, Run } from "../machine/plan.ts"
import { inSlices, type Work } from "../machine/work.ts"

const COST_PER_SLICE = 2e6

/** The numeric half of sparse Cholesky: a factor in a plan's memory, which can be renewed for other values. */
export class CholeskyFactor {
  private readonly plan: Plan
  private readonly pattern: CholeskyPattern
  private readonly at: Readonly<Record<"nodes" | "rows" | "order" | "updates" | "places" | "failed" | "panels", number>>

  constructor(plan: Plan, pattern: CholeskyPattern) {
    this.plan = plan
    this.pattern = pattern
    this.at = {
      nodes: plan.storeIntegers(pattern.nodes),
      rows: plan.storeIntegers(pattern.rows),
      order: plan.storeIntegers(pattern.order),
      updates: plan.storeIntegers(pattern.updates),
      places: plan.arena.allocate(4 * pattern.size, false),
      failed: plan.arena.allocate(4, false),
      panels: plan.arena.allocate(8 * (pattern.entries + 2), false),
    }
  }

  /** A view of the factor's numbers, to save or restore them. */
  get panels(): Float64Array {
    return this.plan.doubles(this.at.panels, this.pattern.entries + 2)
  }

  /** Factors the matrix with these entries. False if a pivot falls to `tolerance` times its diagonal entry. */
  *factor(values: Float64Array, tolerance: number): Work<boolean> {
    const { plan, at } = this
    const { places, costs, entries } = this.pattern
    yield* inSlices(entries + 2, 2 ** 19, (from, to) => this.panels.fill(0, from, to))
    yield* inSlices(places.length, 2 ** 17, (from, to) => {
      const panels = this.panels
      for (let k = from; k < to; k++) if (places[k] >= 0) panels[places[k]] = values[k]
    })
    plan.integers(at.failed, 1)[0] = 0
    for (let first = 0, last = 0; first < costs.length; first = last) {
      for (let cost = 0; last < costs.length && cost < COST_PER_SLICE; last++) cost += costs[last] + 100
      plan.call(
        "choleskyFactor",
        { items: 1, cost: 0, scratch: 8 * MAX_WIDTH },
        first,
        last,
        at.nodes,
        at.rows,
        at.updates,
        at.places,
        at.panels,
        tolerance,
        at.failed,
      )
      if (plan.integers(at.failed, 1)[0]) return false
      yield
    }
    return true
  }

  /** y = M⁻¹x, in place if need be. */
  solve(x: Buffer, y: Buffer): void {
    const { plan, at } = this
    const { size, costs } = this.pattern
    onRealForm(plan, size, x, y, (input, output) =>
      plan.call(
        "choleskySolve",
        { items: 1, cost: 0, scratch: 16 * size },
        size,
        costs.length,
        at.nodes,
        at.rows,
        at.panels,
        at.order,
        input.re,
        input.im,
        output.re,
        output.im,
      ),
    )
  }
}

/** Runs a real map of the given size. One twice as large as x is the real form of a complex map, and gets the planes stacked. */
export const onRealForm = (plan: Plan, size: number, x: Buffer, y: Buffer, run: Run): void => {
  if (size === x.length) return run(x, y)
  plan.borrowReal(size, (stacked) => {
    const halves = { re: stacked.re, im: plan.part(stacked, x.length, x.length).re, length: x.length }
    blas.copy(plan, halves, x)
    run(stacked, stacked)
    blas.copy(plan, y, halves)
  })
}
