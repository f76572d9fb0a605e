import { Vec } from "../../vector/vec.ts"
import { openPlan, type Plan, using } from "../machine/plan.ts"
import { inSlices, type Work } from "../machine/work.ts"

/** Powers of two that bring the largest entry of each line near 1, without rounding. */
const balance = (size: number, entry: (line: number, k: number) => number): Float64Array =>
  new Float64Array(size).map((_, line) => {
    let most = 0
    for (let k = 0; k < size; k++) most = Math.max(most, Math.abs(entry(line, k)))
    return most === 0 ? 1 : 2 ** -Math.round(Math.log2(most))
  })

/** Reduces [M | I] to [diagonal | diagonal·M⁻¹]: an LU factorization with partial pivoting, then back substitution. */
function* eliminate(plan: Plan, address: number, size: number): Work<boolean> {
  const width = 2 * size
  for (let column = 0; column < size; column++) {
    const table = plan.doubles(address, size * width)
    let best = column
    for (let row = column; row < size; row++)
      if (Math.abs(table[row * width + column]) > Math.abs(table[best * width + column])) best = row
    if (table[best * width + column] === 0) return false
    const pivotRow = table.slice(best * width, (best + 1) * width)
    table.copyWithin(best * width, column * width, (column + 1) * width).set(pivotRow, column * width)
    plan.call("eliminate", { items: size - column - 1, cost: 0 }, address, width, column, column + 1)
    yield
  }
  yield* inSlices(size, 1, (k) =>
    plan.call("eliminate", { items: size - 1 - k, cost: 0 }, address, width, size - 1 - k, 0),
  )
  return true
}

const invertReal = (size: number, entry: (row: number, column: number) => number): Work<Float64Array | undefined> =>
  using(openPlan(false), function* (plan) {
    const width = 2 * size
    const address = plan.arena.allocate(8 * size * width, true)
    const rowGain = balance(size, entry)
    yield
    const columnGain = balance(size, (column, row) => entry(row, column) * rowGain[row])
    let [norm, inverseNorm] = [0, 0]
    yield* inSlices(size, 1, (row) => {
      const line = plan.doubles(address + 8 * row * width, width)
      for (let k = 0; k < size; k++) line[k] = entry(row, k) * rowGain[row] * columnGain[k]
      norm = Math.max(
        norm,
        line.reduce((sum, value) => sum + Math.abs(value), 0),
      )
      line[size + row] = 1
    })
    if (!(yield* eliminate(plan, address, size))) return undefined

    const inverse = new Float64Array(size * size)
    yield* inSlices(size, 1, (row) => {
      const line = plan.doubles(address + 8 * row * width, width)
      const balanced = line.slice(size).map((value) => value / line[row])
      inverseNorm = Math.max(
        inverseNorm,
        balanced.reduce((sum, value) => sum + Math.abs(value), 0),
      )
      inverse.set(
        balanced.map((value, k) => value * columnGain[row] * rowGain[k]),
        row * size,
      )
    })
    // At this condition number the result cannot be told from the inverse of a rounded singular matrix.
    return norm * inverseNorm < 1e14 && inverse.every(Number.isFinite) ? inverse : undefined
  })

/** The inverse of a square matrix, or undefined if it is singular to working precision. */
export function* invertDense({ shape, re, im }: Vec): Work<Vec | undefined> {
  const n = shape[0]
  if (!im) {
    const inverse = yield* invertReal(n, (row, column) => re[row * n + column])
    return inverse && new Vec(shape, inverse)
  }
  const inverse = yield* invertReal(2 * n, (row, column) => {
    const at = (row % n) * n + (column % n)
    return row < n === column < n ? re[at] : row < n ? -im[at] : im[at]
  })
  if (!inverse) return undefined
  const block = (top: number): Float64Array => re.map((_, at) => inverse[(top + Math.floor(at / n)) * 2 * n + (at % n)])
  return new Vec(shape, block(0), block(n))
}
