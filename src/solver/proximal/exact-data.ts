import { adjoint } from "../../operator/algebra/adjoint.ts"
import { compose } from "../../operator/algebra/compose.ts"
import { diagonalOf } from "../../operator/algebra/diagonal.ts"
import { compile, compileBoth } from "../../operator/core/compile.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import { finish, type Work } from "../../runtime/machine/work.ts"
import { multiply, scalar } from "../../vector/arithmetic.ts"
import { columnSquares, evenOut } from "../estimate/column-sizes.ts"
import { warmCg } from "../krylov/warm-cg.ts"
import type { Model } from "../problem/model.ts"
import type { Splittable } from "./split.ts"

/** Each step starts from the solution of the step before, so this much keeps pace with ADMM. */
const REDUCTION = 0.1

export interface ExactData extends Splittable {
  /** Turns the split's multiplier into the r of Cr + Ax = b, in place. */
  toResidual(multiplier: Buffer): Buffer
}

/**
 * The data term ½zᴴC⁺z with z = Ax − b, as a split of ADMM. Its proximal step needs only products with C, and for C = 0
 * it is z = 0. Rows of unlike size are evened out, since one ρ serves them all.
 */
export function* exactData({ plan, problem, data, rows }: Model): Work<ExactData> {
  const units = evenOut(yield* columnSquares(plan, adjoint(problem.A), scalar(1))) ?? scalar(1)
  const W = diagonalOf(units, problem.A.codomain)
  const [operator, scale] = [compose(W, problem.A), yield* compile(plan, W)]
  const C = data.interpolates ? undefined : yield* compile(plan, compose(W, data.C!, W))
  let [shift, value] = [NaN, 0]
  const y = C && plan.vector(rows)
  const cg = C && warmCg(plan, rows, (v, out) => (C(v, out), blas.addScaled(plan, out, shift, v)), undefined)
  return {
    operator,
    size: rows,
    F: yield* compileBoth(plan, operator),
    offset: plan.upload(multiply(units, problem.b)),
    // Ax − b meets C's range only in the limit, so the value is that of the last z.
    value: () => value,
    shrink(z, step) {
      if (!cg || !y) return (blas.fill(plan, z, 0), 0)
      if (step !== shift) cg.forget()
      shift = step
      finish(cg.solve(z, y, REDUCTION)) // y = (C + step·I)⁻¹z
      C(y, z)
      return (value = blas.dot(plan, y, z) / 2)
    },
    toResidual(multiplier) {
      scale(multiplier, multiplier)
      blas.scale(plan, multiplier, -1, multiplier)
      return multiplier
    },
  }
}
