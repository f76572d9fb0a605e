import type { SparseMatrix } from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { columnsOf, type Operator, rowsOf } from "./operator.ts"
import { simplify } from "./simplify.ts"

/** No explicit matrix is assembled with more entries than this. */
export const MAX_MATRIX_ENTRIES = 40e6

/** The explicit sparse matrix of an expression whose leaves all have one. */
export function* matrixOf(A: Operator): Work<SparseMatrix | undefined> {
  if (Math.max(rowsOf(A), columnsOf(A)) > MAX_MATRIX_ENTRIES / 8) return undefined
  const simple = simplify(A)
  if (simple.matrix) return yield* simple.matrix()
  return simple.expansion && (yield* matrixOf(simple.expansion()))
}
