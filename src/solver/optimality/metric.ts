import { compile } from "../../operator/core/compile.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import { cached, each, type Work } from "../../runtime/machine/work.ts"
import { add, broadcast, scalar, scale } from "../../vector/arithmetic.ts"
import { mean } from "../../vector/statistics.ts"
import type { Vec } from "../../vector/vec.ts"
import { columnSquares, diagonalSizes } from "../estimate/column-sizes.ts"
import type { Model } from "../problem/model.ts"
import { type Spring, springOf } from "./spring.ts"

/** One number for each unknown, or one for all. */
export type Sizes = Float64Array

/** M = AᴴC⁻¹A + τR + Σ FᴴDF, the curvature that turns a gradient into a share of the objective. */
export interface Metric {
  /** The diagonals of the data term and of the penalty. */
  readonly ofData: Sizes
  readonly ofPenalty: Sizes
  apply(x: Buffer, y: Buffer): Work<void>
}

export interface Metrics {
  readonly springs: ReadonlyArray<Spring>
  /** The diagonals of AᴴC⁻¹A, or of AᴴA without C⁻¹, and of τR. */
  readonly ofData: Sizes
  readonly ofQuadratic: Sizes
  /** For these stiffnesses of the springs. */
  at(stiffnesses: ReadonlyArray<number>): Metric
}

/** Exact data holds x with no give, so any weight of AᴴA understates it. This one keeps M well conditioned. */
const EXACT_DATA_WEIGHT = 10

/** The diagonal of AᴴC⁻¹A, or of AᴴA where C has no inverse, in a shape that broadcasts to the unknown. */
export function* dataSizes({ plan, problem, data }: Model): Work<Vec> {
  const inverseC = yield* data.inverseC()
  return yield* columnSquares(plan, problem.A, inverseC ? yield* diagonalSizes(plan, inverseC) : scalar(1))
}

export function* metricsOf(model: Model): Work<Metrics> {
  const { plan, data, penalty, problem } = model
  const springs = yield* each(yield* model.summands(), (term) => springOf(plan, term))
  const penalties = springs.slice(0, penalty.terms.length)
  const flat = (v: Vec): Sizes => (v.re.length > 1 ? broadcast(v, problem.A.domain) : v).re
  const [ofData, ofR] = [flat(yield* dataSizes(model)), penalty.R ? yield* diagonalSizes(plan, penalty.R) : scalar(0)]
  const [weighable, { R }] = [yield* data.weighable(), yield* penalty.quadratic()]
  const normal = cached(function* () {
    return yield* compile(plan, yield* data.normal())
  })
  return {
    springs,
    ofData,
    ofQuadratic: flat(ofR),
    at(stiffnesses) {
      const ofPenalty = flat(penalties.reduce((sum, { diagonal }, k) => add(sum, scale(diagonal, stiffnesses[k])), ofR))
      const exactWeight = (): number => (EXACT_DATA_WEIGHT * mean(ofPenalty)) / (mean(ofData) || 1) || 1
      const weight = weighable ? 1 : data.loss ? stiffnesses.at(-1)! : exactWeight()
      return {
        ofData: weight === 1 ? ofData : ofData.map((size) => weight * size),
        ofPenalty,
        *apply(x, y) {
          ;(yield* normal())(x, y)
          if (weight !== 1) blas.scale(plan, y, weight, y)
          plan.borrow(x.length, (share) => {
            R?.(x, share)
            if (R) blas.addScaled(plan, y, 1, share)
            penalties.forEach(({ term, gain }, k) => {
              plan.borrow(term.size, (z) => {
                term.F.forward(x, z)
                gain(z)
                gain(z)
                term.F.adjoint(z, share)
              })
              blas.addScaled(plan, y, stiffnesses[k], share)
            })
          })
        },
      }
    },
  }
}
