/** The splits of ADMM for a problem, and their weights ρ. */
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { meanDiagonal } from "../estimate/diagonals.ts"
import { roughImage } from "../estimate/rough-image.ts"
import type { Model } from "../problem/model.ts"
import { firstWeights } from "./first-weights.ts"
import type { SmoothPart } from "./smooth-part.ts"
import { type Residuals, Split } from "./split.ts"
import { splitData } from "./split-data.ts"

/** The ratio of the dual to the primal residual that was fastest on imaging and regression problems. */
const BALANCE = 4
/** A ρ stays within this factor of its first value. */
const RANGE = 1e6
/** Without convexity, only a rising ρ ends the cycling. */
const RISE = 1.3
const PATIENCE = 200
/** The weight of exact data over that of all the rest. More would fit the data sooner, and slow CG down. */
const DATA_WEIGHT = 10

export interface Splits {
  /** One for each of `model.summands()`, then those of the constraints and of the data, where there are any. */
  readonly splits: ReadonlyArray<Split>
  readonly bound: Split | undefined
  /** The r of Cr + Ax = b, where the data is split. */
  readonly residual: (() => Buffer) | undefined
  /** Weights that bring the relative residuals of each split nearer to balance. */
  nextRhos(residuals: ReadonlyArray<Residuals>, steps: number): Array<number>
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
  const weighable = yield* data.weighable()
  const exact = weighable || data.loss ? undefined : yield* splitData(model)
  const curvature = weighable ? smooth.curvatureOfData(spare) : yield* meanDiagonal(plan, smooth.hessian)
  if (weighable) blas.scale(plan, spare, 1 / curvature, smooth.g)
  else yield* roughImage(model, spare)
  const terms = yield* model.summands()
  const rhos = yield* firstWeights(plan, terms, spare, curvature)
  const splits = terms.map((term, k) => new Split(model, term).startAt(x, rho ?? rhos[k]))

  const means = weighable ? [] : yield* each(splits, (split) => meanDiagonal(plan, split.gram))
  const weightOf = (rhos: ReadonlyArray<number>): number =>
    means.reduce((sum, mean, k) => sum + mean * rhos[k], curvature) || 1
  const weight = weightOf(splits.map((split) => split.rho))
  // Under a loss nothing else may hold x along the null space of A, and a split of x itself does.
  const bound =
    feasible.constrained || (data.loss && penalty.operators.length === 0)
      ? new Split(model).startAt(x, rho ?? weight / 10)
      : undefined
  if (bound) splits.push(bound)
  const fit = exact && new Split(model, exact.term)
  const perWeight = fit ? DATA_WEIGHT / ((yield* meanDiagonal(plan, fit.gram)) || 1) : 0
  if (fit) splits.push(fit.startAt(x, perWeight * weight))

  const [first, r] = [splits.map((split) => split.rho), exact && plan.vector(model.rows)]
  return {
    splits,
    bound,
    residual: fit && r && (() => (blas.fill(plan, r, 0), fit.addMultiplier(r), exact.toResidual(r))),
    nextRhos(residuals, steps) {
      // A user's term that is not known to be convex often is, so balancing gets a try first.
      const patience = penalty.offersWeights ? 0 : PATIENCE
      const rising = steps > patience && terms.some(({ convex, valued }) => valued && !convex)
      const next = splits.map(({ rho, term }, k) => {
        // A denoiser's fixed point depends on its ρ.
        const wanted = term?.valued === false ? rho : rising ? RISE * rho : balanced(rho, residuals[k])
        return Math.min(RANGE * first[k], Math.max(first[k] / RANGE, wanted))
      })
      // With C = 0 the data's z never moves, so there is nothing to balance.
      return data.interpolates ? next.with(-1, perWeight * weightOf(next)) : next
    },
  }
}
