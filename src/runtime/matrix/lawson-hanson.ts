/** Non-negative least squares by the active sets of Lawson and Hanson, on a QR factorization that is updated. */
import { openPlan, using } from "../machine/plan.ts"
import type { Work } from "../machine/work.ts"
import type { Fill } from "./qr.ts"
import { countTo } from "../../vector/shape.ts"

/** A column with less than this share of its squared norm left depends on those taken. */
const DEPENDENT = 1e-29
/** A column must remove this share of the squared residual, and more than the rounding of the data. */
const [LEAST_GAIN, ROUNDING] = [1e-26, 1e-33]

const backSubstitute = (table: Float64Array, width: number, size: number, target: number, out: Float64Array): void => {
  for (let k = size - 1; k >= 0; k--) {
    let sum = table[k * width + target]
    for (let j = k + 1; j < size; j++) sum -= table[k * width + j] * out[j]
    out[k] = sum / table[k * width + k]
  }
}

/** Moves x toward the goal as far as it stays non-negative. Returns the entry that stopped it, or −1. */
const advance = (x: Float64Array, goal: Float64Array, size: number): number => {
  let [step, blocking] = [1, -1]
  for (let k = 0; k < size; k++) {
    if (goal[k] > 0) continue
    const reach = x[k] > 0 ? x[k] / (x[k] - goal[k]) : 0
    if (reach <= step) [step, blocking] = [reach, k]
  }
  for (let k = 0; k < size; k++) x[k] = blocking < 0 ? goal[k] : Math.max(0, x[k] + step * (goal[k] - x[k]))
  return blocking
}

/** The x ≥ 0 that minimizes ‖Ax − b‖, given [A b]. It gives up, at a feasible x, where rounding makes it cycle. */
export const lawsonHanson = (rows: number, columns: number, fill: Fill): Work<Float64Array> =>
  using(openPlan(false), function* (plan) {
    const width = columns + 2 - (columns % 2)
    const matrix = plan.arena.allocate(8 * (rows + 2) * width, true)
    const [sums, rowOrder] = [matrix + 8 * rows * width, plan.storeIntegers(countTo(rows))]
    const job = { items: 1, cost: 0, scratch: 8 * width }
    const [order, x, goal] = [countTo(columns), new Float64Array(columns), new Float64Array(columns)]
    fill(plan.doubles(matrix, rows * width), width)
    plan.call("trailingProducts", job, matrix, rows, width, 0, columns, sums)
    const whole = plan.doubles(sums + 8 * width, width).slice()
    let size = 0
    for (let turn = 0; turn < 10 * columns + 30; turn++) {
      const trailing = plan.doubles(sums, 2 * width)
      const worthwhile = LEAST_GAIN * trailing[width + columns] + ROUNDING * whole[columns]
      let [best, steepest] = [-1, 0]
      for (let j = size; j < columns; j++) {
        const [product, left, norm] = [trailing[j], trailing[width + j], whole[order[j]]]
        if (product <= 0 || left <= DEPENDENT * norm || product * product <= worthwhile * left) continue
        if ((product * product) / norm > steepest) [best, steepest] = [j, (product * product) / norm]
      }
      if (best < 0) break
      plan.call("reflectColumn", job, matrix, rows, width, size, best, rowOrder)
      ;[order[size], order[best]] = [order[best], order[size]]
      x[size++] = 0
      const table = plan.doubles(matrix, rows * width)
      for (;;) {
        backSubstitute(table, width, size, columns, goal)
        const blocking = advance(x, goal, size)
        if (blocking < 0) break
        plan.call("rotateRows", job, matrix, width, blocking, --size)
        order.splice(size, 0, ...order.splice(blocking, 1))
        x.copyWithin(blocking, blocking + 1)
      }
      plan.call("trailingProducts", job, matrix, rows, width, size, columns, sums)
      if (turn % 8 === 7 || rows * width > 1e5) yield
    }
    const solution = new Float64Array(columns)
    for (let k = 0; k < size; k++) solution[order[k]] = x[k]
    return solution
  })
