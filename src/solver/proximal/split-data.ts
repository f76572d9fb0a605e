/** The data term ½zᴴC⁺z with z = Ax − b, as a term with a proximal step. */
import { adjoint } from "../../operator/algebra/adjoint.ts"
import { compose } from "../../operator/algebra/compose.ts"
import { diagonalOf } from "../../operator/algebra/diagonal.ts"
import { compile } from "../../operator/core/compile.ts"
import { type Operator, rowsOf } from "../../operator/core/operator.ts"
import { CompiledProximal } from "../../penalty/compiled-proximal.ts"
import type { Offers } from "../../penalty/stored-term.ts"
import type { Summand } from "../../penalty/summand.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import { finish, type Work } from "../../runtime/machine/work.ts"
import { scalar } from "../../vector/arithmetic.ts"
import { columnSquares, evenOut } from "../estimate/column-sizes.ts"
import { warmCg } from "../krylov/warm-cg.ts"
import type { Model } from "../problem/model.ts"
import { scaledRows, whiteningOf } from "../problem/whitening.ts"

/** Each step starts from the solution of the step before, so this much keeps pace with the method. */
const REDUCTION = 0.1

export interface SplitData {
  readonly term: Summand
  /** Turns the term's multiplier into the r of Cr + Ax = b, in place. */
  toResidual(multiplier: Buffer): Buffer
}

const white = (plan: Plan): Offers => ({
  shrink: (z, step) => blas.scale(plan, z, 1 / (1 + step), z),
  value: (z) => blas.squaredNorm(plan, z) / 2,
  curvature: () => 1,
})

/** It needs only products with C. Ax − b meets C's range only in the limit, so the value is that of the last step. */
function* correlated(plan: Plan, covariance: Operator): Work<Offers> {
  const [C, y] = [yield* compile(plan, covariance), plan.vector(rowsOf(covariance))]
  let shift = NaN
  const cg = warmCg(plan, y.length, (v, out) => (C(v, out), blas.addScaled(plan, out, shift, v)), undefined)
  return {
    value: () => Infinity,
    shrink(z, step) {
      if (step !== shift) cg.forget()
      shift = step
      finish(cg.solve(z, y, REDUCTION)) // y = (C + step·I)⁻¹z
      C(y, z)
      return blas.dot(plan, y, z) / 2
    },
  }
}

/** Rows are whitened, or else evened out, since one step length serves them all. */
export function* splitData({ plan, problem, data }: Model): Work<SplitData> {
  const whitening = whiteningOf(data.C)
  const gains = whitening ?? evenOut(yield* columnSquares(plan, adjoint(problem.A), scalar(1))) ?? scalar(1)
  const W = diagonalOf(gains, problem.A.codomain)
  const scale = yield* compile(plan, W)
  const term = yield* CompiledProximal.of(plan, {
    _tag: "proximal",
    ...scaledRows(problem, gains),
    tau: 1,
    kind: {
      listed: { _tag: "squares" },
      formula: () => "½‖Ax − b‖²",
      convex: true,
      valued: true,
      least: 0,
      *compile() {
        if (data.interpolates) return { shrink: (z) => blas.fill(plan, z, 0) }
        return whitening ? white(plan) : yield* correlated(plan, compose(W, data.C!, W))
      },
    },
  })
  return {
    term,
    toResidual(multiplier) {
      scale(multiplier, multiplier)
      blas.scale(plan, multiplier, -1, multiplier)
      return multiplier
    },
  }
}
