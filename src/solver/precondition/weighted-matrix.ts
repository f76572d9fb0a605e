import { matrixOf, MAX_MATRIX_ENTRIES } from "../../operator/core/matrix.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import { all, each, type Work } from "../../runtime/machine/work.ts"
import type { Model } from "../problem/model.ts"
import type { WeightedTerm } from "./weighted.ts"

/** Assembles shift·I + τR + Σ FᴴDF for the current weights, always with one pattern. A complex matrix comes in its real form. */
export type Assembler = (shift: number) => Work<Sparse.SparseMatrix>

/** An assembler, if every operator has a sparse matrix. */
export function* assemblerFor(
  { plan, columns }: Model,
  terms: ReadonlyArray<WeightedTerm>,
  fixed?: Sparse.SparseMatrix,
): Work<Assembler | undefined> {
  const factors = yield* all(terms, ({ compiled }) => matrixOf(compiled.term.F))
  if (!factors) return undefined
  const adjoints = yield* each(factors, Sparse.adjoint)
  if (factors.some((F, k) => Sparse.productCost(adjoints[k], F) > 2 * MAX_MATRIX_ENTRIES)) return undefined
  const complex = [fixed, ...factors].some((M) => M?.im)
  return function* (shift) {
    const weights = terms.map((term) => plan.reals(term.weights.re, term.weights.length).slice())
    const M = yield* Sparse.build(columns, columns, (row, emit) => {
      emit(row, shift, 0)
      if (fixed) Sparse.emitRow(fixed, row, emit)
      for (let t = 0; t < factors.length; t++) {
        const { starts, indices, re, im } = adjoints[t]
        for (let k = starts[row]; k < starts[row + 1]; k++) {
          const weight = weights[t][indices[k]]
          Sparse.emitRow(factors[t], indices[k], emit, weight * re[k], im ? weight * im[k] : 0)
        }
      }
    })
    return complex ? yield* Sparse.realForm(M) : M
  }
}
