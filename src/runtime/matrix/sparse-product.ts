import { planesOf } from "../machine/blas.ts"
import type { Buffer, Plan, Plane, Run } from "../machine/plan.ts"
import type { SparseMatrix } from "./sparse-matrix.ts"

/** Adds or writes sign·(one real part of a matrix)·x to y. */
export type RealProduct = (part: number, sign: number, onto: number, x: number, y: number) => void

/** A complex product from real ones. `conjugate` flips the sign of the matrix's imaginary part. */
export const complexProduct = (matrix: Buffer, conjugate: boolean, onto: boolean, product: RealProduct): Run => {
  const signs: Record<Plane, number> = conjugate ? { re: 1, im: -1 } : { re: -1, im: 1 }
  return (x, y) => {
    for (const plane of planesOf(x)) product(matrix.re, 1, Number(onto), x[plane], y[plane])
    if (matrix.im)
      for (const plane of planesOf(x)) product(matrix.im, signs[plane], 1, plane === "re" ? x.im : x.re, y[plane])
  }
}

/** Multiplies by M along the middle axis of `outer` × columns × `inner` entries. */
export const sparseProduct = (plan: Plan, M: SparseMatrix, { outer = 1, inner = 1, onto = false } = {}): Run => {
  const [starts, indices] = plan.once(M, "pattern", () => [plan.storeIntegers(M.starts), plan.storeIntegers(M.indices)])
  const job = { items: outer * M.rows, cost: 8 * outer * inner * (M.indices.length + M.rows) }
  return complexProduct(plan.constant(M), false, onto, (values, sign, add, x, y) =>
    plan.call("sparseProduct", job, M.rows, M.columns, inner, starts, indices, values, sign, add, x, y),
  )
}
