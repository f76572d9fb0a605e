import { allocate, type Vec } from "../../vector/vec.ts"
import { openPlan, using } from "../machine/plan.ts"
import type { Work } from "../machine/work.ts"

/** This many columns at a time keep a pair of rows in the first-level cache. */
const COLUMNS = 256

/** X·Xᴴ with its parts interleaved, where X[i, k] is the entry of `values` at the offset rows[i] + columns[k]. */
export const gramMatrix = (values: Vec, rows: Int32Array, columns: Int32Array): Work<Float64Array> =>
  using(openPlan(true), function* (plan) {
    const [size, even] = [rows.length, rows.length + (rows.length % 2)]
    const width = Math.min(COLUMNS, columns.length + (columns.length % 2))
    const [block, sums] = [plan.vector(even * width), plan.realVector(2 * even * even)]
    for (let first = 0; first < columns.length; first += width) {
      const some = columns.subarray(first, first + width)
      for (const part of ["re", "im"] as const) {
        const [from, to] = [values[part], plan.doubles(block[part], block.length).fill(0)]
        for (let i = 0; from && i < size; i++)
          for (let k = 0; k < some.length; k++) to[i * width + k] = from[rows[i] + some[k]]
      }
      plan.call("addGram", { items: even / 2, cost: 4 * even * even * width }, even, width, block.re, block.im, sums.re)
      yield
    }
    const [lower, matrix] = [plan.doubles(sums.re, sums.length), allocate(2 * size * size)]
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        matrix[2 * (j * size + i)] = matrix[2 * (i * size + j)] = lower[2 * (i * even + j)]
        matrix[2 * (j * size + i) + 1] = -(matrix[2 * (i * size + j) + 1] = lower[2 * (i * even + j) + 1])
      }
    }
    return matrix
  })
