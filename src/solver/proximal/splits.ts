/** The splits of ADMM for a problem, and their weights ρ. */
import type { CompiledTerm } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { meanDiagonal } from "../estimate/diagonals.ts"
import { roughImage } from "../estimate/rough-image.ts"
import type { Model } from "../problem/model.ts"
import { exactData } from "./exact-data.ts"
import type { SmoothPart } from "./smooth-part.ts"
import { type Residuals, Split } from "./split.ts"

/** The ratio of the dual to the primal residual that was fastest on imaging and regression problems. */
const BALANCE = 4
/** A ρ stays within this factor of its first value. */
const RANGE = 1e6
/** Without convexity, only a rising ρ ends the cycling. */
const RISE = 1.3
/** The weight of exact data over that of all the rest. More would fit the data sooner, and slow CG down. */
const DATA_WEIGHT = 10

export interface Splits {
  /** One for each term, then those of the constraints and of the data, where there are any. */
  readonly splits: ReadonlyArray<Split>
  readonly bound: Split | undefined
  /** The r of Cr + Ax = b, where the data is split. */
  readonly residual: (() => Buffer) | undefined
  /** Weights that bring the relative residuals of each split nearer to balance. */
  nextRhos(residuals: ReadonlyArray<Residuals>): Array<number>
}

/** The curvature of the term's majorizer at a typical coefficient, so that the first shrinkage is neither idle nor total. */
const firstRho = (plan: Plan, compiled: CompiledTerm, guess: Buffer, z: Buffer): number => {
  const { tau, potential } = compiled.term
  const typical = Math.sqrt(blas.squaredNorm(plan, compiled.analyze(guess, z)) / compiled.groupCount)
  return typical && tau * potential.weight(typical) * 4
}

const balanced = (rho: number, { primal, dual }: Residuals): number => {
  const factor = Math.min(4, Math.max(1 / 4, Math.sqrt((BALANCE * primal) / dual)))
  return factor > 1.5 || factor < 1 / 1.5 ? rho * factor : rho
}

export function* splitsOf(
  model: Model,
  smooth: SmoothPart,
  { x, spare, rho }: { readonly x: Buffer; readonly spare: Buffer; readonly rho: number | undefined },
): Work<Splits> {
  const { plan, penalty, data, feasible } = model
  const exact = (yield* data.weighable()) ? undefined : yield* exactData(model)
  const curvature = exact ? yield* meanDiagonal(plan, smooth.hessian) : smooth.curvatureOfData(spare)
  if (exact) yield* roughImage(model, spare)
  else blas.scale(plan, spare, 1 / curvature, smooth.g)
  const splits = (yield* penalty.disjoint()).map((term) => {
    const split = new Split(model, term)
    return split.startAt(x, rho ?? (firstRho(plan, term, spare, split.z) || curvature || 1))
  })

  const means = exact ? yield* each(splits, (split) => meanDiagonal(plan, split.gram)) : []
  const weightOf = (rhos: ReadonlyArray<number>): number =>
    means.reduce((sum, mean, k) => sum + mean * rhos[k], curvature) || 1
  const weight = weightOf(splits.map((split) => split.rho))
  const bound = feasible.constrained ? new Split(model).startAt(x, rho ?? weight / 10) : undefined
  if (bound) splits.push(bound)
  const fit = exact && new Split(model, exact)
  const perWeight = fit ? DATA_WEIGHT / ((yield* meanDiagonal(plan, fit.gram)) || 1) : 0
  if (fit) splits.push(fit.startAt(x, perWeight * weight))

  const [first, r] = [splits.map((split) => split.rho), exact && plan.vector(model.rows)]
  return {
    splits,
    bound,
    residual: fit && r && (() => (blas.fill(plan, r, 0), fit.addMultiplier(r), exact.toResidual(r))),
    nextRhos(residuals) {
      const next = splits.map(({ rho }, k) =>
        Math.min(
          RANGE * first[k],
          Math.max(first[k] / RANGE, penalty.convex ? balanced(rho, residuals[k]) : RISE * rho),
        ),
      )
      // With C = 0 the data's z never moves, so there is nothing to balance.
      return data.interpolates ? next.with(-1, perWeight * weightOf(next)) : next
    },
  }
}
