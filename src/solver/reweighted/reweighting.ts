/** The outer loop that IRLS, FIRLS and FOCUSS share. */
import type { CompiledTerm, Smoothing } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { InnerSolve } from "./inner-solve.ts"
import type { Stepper } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import type { ReweightingOptions } from "../problem/options.ts"
import type { ReweightedPenalty } from "./reweighted-penalty.ts"

export interface Reweighting {
  readonly penalty: ReweightedPenalty
  readonly inner: InnerSolve
  /** The point that `inner` works on, holding the start. */
  readonly x: Buffer
  /** Whether a fixed ε is added to t², as in FIRLS, or to t^(2−p). */
  readonly epsilonInside: boolean
}

/** The first δ, as a share of the typical norm. Without convexity it is 1, since a slow start finds better minima. */
const CONVEX_SMOOTHING = 0.3
const WARM_SMOOTHING = 0.01
/** δ is halved once its bias exceeds this many times the last change of the objective. */
const BIAS_PER_CHANGE = 8

/** The root mean square of the groups' norms at the best multiple of AᴴC⁻¹b, which is left in `guess`. */
function* typicalNorms(model: Model, terms: ReadonlyArray<CompiledTerm>, guess: Buffer): Work<Array<number>> {
  const { plan } = model
  const data = yield* model.backProject(guess)
  const squares = blas.squaredNorm(plan, model.restrict(guess))
  if (squares > 0) {
    // The misfit along a line is a parabola; one value at a step that is about right fixes it.
    blas.scale(plan, guess, data / squares, guess)
    const curvature = 2 * (yield* model.misfit(guess)) + data
    blas.scale(plan, guess, data / curvature, guess)
  }
  const fallback = Math.sqrt(blas.squaredNorm(plan, guess) / guess.length) || 1
  return terms.map((term) => Math.sqrt(blas.squaredNorm(plan, term.analyze(guess)) / term.groupCount) || fallback)
}

/**
 * With `innerIterations` the loop is the published one. Otherwise it is safeguarded: each inner solve runs until it has
 * descended, the weights come from an extrapolated point while that helps, and the best point so far is the one reported.
 * Without `epsilon`, the weights are smoothed below a norm δ that starts at the data's scale and shrinks with the progress.
 */
export function* reweight(
  model: Model,
  { penalty, inner, x, epsilonInside }: Reweighting,
  options: ReweightingOptions & { readonly tolerance: number },
): Work<Stepper> {
  const { plan } = model
  const { x0, epsilon, innerIterations, tolerance } = options
  const terms = penalty.terms.map(({ compiled }) => compiled)
  const convex = terms.every(({ term }) => term.potential.convex)
  const safeguarded = innerIterations === undefined
  const weighable = yield* model.weighable()
  const [previous, anchor] = [plan.vector(x.length), plan.vector(x.length)]
  // Without C⁻¹ the objectives of points that fit the data unequally well cannot be compared.
  const keepsBest = safeguarded && weighable
  const best = keepsBest ? plan.vector(x.length) : x

  const norms = yield* typicalNorms(model, terms, anchor)
  if (x0) blas.copy(plan, anchor, x)
  blas.copy(plan, best, x)
  let shrinkage = x0 ? WARM_SMOOTHING : convex ? CONVEX_SMOOTHING : 1
  const smoothings = (): Array<Smoothing> =>
    terms.map(({ p }, k) => {
      if (epsilon === undefined) return { inside: (shrinkage * norms[k]) ** 2, outside: 0 }
      return epsilonInside || p === undefined ? { inside: epsilon, outside: 0 } : { inside: 0, outside: epsilon }
    })
  /** About how much the smoothing can add to the objective. */
  const bias = (): number =>
    epsilon !== undefined
      ? 0
      : terms.reduce(
          (sum, { term: { tau, potential }, groupCount }, k) =>
            sum + tau * groupCount * (potential.value(shrinkage * norms[k]) - potential.value(0)),
          0,
        )

  let misfit = model.interpolates ? 0 : yield* model.misfit(x)
  const start = misfit + (yield* model.penalty(x))

  let [latest, least, run, first, progress] = [start, start, 0, true, 1]
  return {
    x: () => best,
    start: { objective: start, residual: Infinity },
    *step() {
      penalty.update(first && !x0 && epsilon !== undefined ? undefined : anchor, smoothings())
      blas.copy(plan, previous, x)
      misfit = yield* inner.solve(x, misfit, innerIterations, progress)
      const objective = misfit + (yield* model.penalty(x))
      const change = first ? Infinity : latest - objective
      ;[latest, first, progress] = [objective, false, change && Math.abs(change / objective)]

      run = safeguarded && change > 0 && change < Infinity ? run + 1 : 0
      const momentum = Math.min(0.9, run / (run + 2))
      blas.combine(plan, anchor, 1 + momentum, x, -momentum, previous)
      const excess = bias()
      if (excess > Math.max(BIAS_PER_CHANGE * change, (tolerance / 2) * objective) && shrinkage > 1e4 * plan.epsilon)
        shrinkage /= 2

      if (!keepsBest || objective < least) {
        least = objective
        blas.copy(plan, best, x)
      }
      const unsettled = Math.max(Math.abs(change), shrinkage > 1e4 * plan.epsilon ? excess : 0)
      return { objective: least, residual: unsettled && unsettled / Math.abs(objective) }
    },
  }
}
