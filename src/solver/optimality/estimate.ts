/**
 * The measure of optimality that needs only products. With dual variables r and u, the optimality conditions leave
 * s = −Aᴴr + τRx + ΣFᴴu, and the duality gap would be the terms' slacks if s were 0. What s costs is ½sᴴM⁻¹s.
 * For a quadratic problem that is J − J* exactly, and no part of it depends on any units.
 */
import { CompiledTerm } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { type Buffer, type Plan, using } from "../../runtime/machine/plan.ts"
import { cached, each, type Work } from "../../runtime/machine/work.ts"
import { mean } from "../../vector/statistics.ts"
import { roughImage } from "../estimate/rough-image.ts"
import type { Multipliers } from "../problem/method.ts"
import { type Model, objectiveAt } from "../problem/model.ts"
import { dualProximal } from "../proximal/dual-proximal.ts"
import { hasExactProximal } from "../proximal/proximal.ts"
import { decrement } from "./decrement.ts"
import { gapOfShrunkGradient } from "./dual-point.ts"
import type { Fit } from "./fit.ts"
import { smoothGradient } from "./gradient.ts"
import { type Metrics, metricsOf, type Sizes } from "./metric.ts"
import { PERFECT_FIT, relative, ROUNDING, type Verdict } from "./verdict.ts"

export interface Question {
  readonly x: Buffer
  readonly multipliers: Multipliers
  /** The objective as the method has it. */
  readonly reported: number
  readonly tolerance: number
  /** The most CG steps to spend. */
  readonly maxSteps: number
}

/** A dual point is of no use unless each radius is this many times the rounding of the gradient. */
const ROOM = 1e4
/** An inexact inner solve of IRLS leaves errors of short range in its multipliers, which this many steps remove. */
const IMPROVING_STEPS = 40

/** Σ sizes·|x|² */
const energy = (plan: Plan, sizes: Sizes, x: Buffer): number => {
  if (sizes.length === 1) return sizes[0] && sizes[0] * blas.squaredNorm(plan, x)
  let sum = 0
  for (const plane of blas.planesOf(x)) {
    const values = plan.reals(x[plane], x.length)
    for (let j = 0; j < values.length; j++) sum += sizes[j] * values[j] * values[j]
  }
  return sum
}

/** The size of an objective whose loss may be infinite at x = 0, or 0. */
const objectiveHalfway = (model: Model): Work<number> =>
  using(model.plan.branch(), function* (plan) {
    const x = yield* roughImage(model, plan.vector(model.columns))
    blas.scale(plan, x, 1 / 2, x)
    return Math.abs(yield* objectiveAt(model, x))
  })

export class Estimator {
  private readonly ascent = cached(() => dualProximal(this.model, IMPROVING_STEPS))
  /** Whether the gradient of the smooth part tells the subgradient: there is at most one term, under a unitary F. */
  private readonly direct: boolean

  private constructor(
    private readonly model: Model,
    private readonly metrics: Metrics,
    /** The data term at x = 0; with a loss, the objective halfway to a rough image. */
    private readonly dataEnergy: number,
    private readonly weighable: boolean,
  ) {
    this.direct = weighable && model.penalty.convex && hasExactProximal(model)
  }

  static *of(model: Model): Work<Estimator> {
    const size = yield* model.data.loss ? objectiveHalfway(model) : model.data.energy()
    return new Estimator(model, yield* metricsOf(model), size, yield* model.data.weighable())
  }

  verdict(question: Question): Work<Verdict> {
    return using(this.model.plan.branch(), (own) => this.measure(question, own.vector(this.model.columns, false)))
  }

  private *measure({ x, multipliers, reported, tolerance, maxSteps }: Question, s: Buffer): Work<Verdict> {
    const { model, metrics, dataEnergy, weighable } = this
    const { plan, penalty, data } = model
    const leasts = metrics.springs.map(({ term }) => term.least)
    const least = leasts.filter(Number.isFinite).reduce((sum, each) => sum + each, 0)
    const [reach, quadraticReach] = [metrics.ofData, metrics.ofQuadratic].map((sizes) => energy(plan, sizes, x) / 2)
    const floor = weighable ? PERFECT_FIT * (dataEnergy || reach) : data.loss ? PERFECT_FIT * dataEnergy : 0

    const smooth = yield* smoothGradient(model, x, multipliers.r?.(), s)
    const value = smooth.value + smooth.quadratic
    const gap = multipliers.r ? undefined : this.gap(x, value, s)
    const fits = yield* this.addPulls(x, multipliers, Math.max(Math.abs(reported - least), value, floor) || 1, s)
    const unmet = Math.max(
      smooth.unmet && Math.sqrt(smooth.unmet / (2 * (dataEnergy || reach))),
      ...fits.map(({ outside }) => outside),
    )
    // Without a penalty, every point that fits the data is as good as any other.
    if (data.constrains && penalty.operators.length === 0) return { objective: 0, optimality: unmet }
    const total = (key: keyof Fit, first: number): number => fits.reduce((sum, fit) => sum + fit[key], first)
    const [objective, above, slack] = [total("value", value), total("height", value), total("slack", smooth.slack)]

    // The value of a quadratic term is a difference of large numbers, so it counts only beyond its rounding.
    const unit = ROUNDING * plan.epsilon
    const most = leasts.every(Number.isFinite) ? above + unit * quadraticReach : Infinity
    const height = Math.max(
      unit * (above + unit * quadraticReach),
      above - Math.min(unit * quadraticReach, smooth.quadratic),
    )
    const search = {
      height: height + floor,
      allowed: unmet > tolerance ? -1 : tolerance * (height + floor) - slack,
      maxSteps,
    }
    const metric = metrics.at(fits.map(({ stiffness }) => stiffness))
    const rest = search.height && (yield* decrement(model, metric, x, model.feasible.restrict(s), search))

    // A loss may have a corner where the data is met, and there rounding costs in the first order.
    const rounding = data.loss
      ? Math.max(ROUNDING * unit, 10 * PERFECT_FIT) * dataEnergy
      : unit ** 2 * ((weighable ? dataEnergy + reach : 0) + quadraticReach)
    // With a penalty, an objective at the rounding level may still be far above the optimum.
    // And a point that has strayed along a null space has more rounding, which is no excuse.
    const perfect = data.loss
      ? most <= rounding && (data.constrains || penalty.operators.length === 0)
      : penalty.operators.length === 0 && most <= Math.min(rounding, plan.epsilon * dataEnergy)
    const optimality = relative(Math.min(slack + rest, gap ?? most, most), { height, floor, rounding, perfect })
    return { objective, optimality: Math.max(optimality, unmet), gap }
  }

  private gap(x: Buffer, value: number, gradient: Buffer): number | undefined {
    const { model, metrics, dataEnergy } = this
    const term = metrics.springs[0]?.term
    if (!this.direct || !(term instanceof CompiledTerm)) return undefined
    const rounding = ROOM * model.plan.epsilon * Math.sqrt(2 * dataEnergy * mean(metrics.ofData))
    return gapOfShrunkGradient(model, term, x, { value, gradient, rounding })
  }

  /** Adds each term's Fᴴu onto the gradient of the smooth part. */
  private *addPulls(x: Buffer, given: Multipliers, height: number, s: Buffer): Work<Array<Fit>> {
    const [{ plan, penalty, columns }, { springs }] = [this.model, this.metrics]
    const share = height / springs.reduce((count, { groupCount }) => count + groupCount, 0)
    const zero = penalty.convex ? 0 : ROUNDING * plan.epsilon * Math.sqrt(blas.squaredNorm(plan, x) / columns) || 1e-30
    const [guesses, curvature] = [yield* this.guesses(x, given, s), mean(this.metrics.ofData) || 1]
    return yield* each(springs, function* (spring, k) {
      yield
      return plan.borrow(columns, (pull) => {
        const add = (onto: Buffer): void => guesses.addSubgradient?.(k, onto, spring.term)
        const fit = spring.fit({ x, height, share, zero }, { add, weight: given.weightOf?.(k) ?? curvature }, pull)
        blas.addScaled(plan, s, 1, pull)
        return fit
      })
    })
  }

  private *guesses(x: Buffer, given: Multipliers, gradient: Buffer): Work<Multipliers> {
    const { plan, penalty, columns } = this.model
    if (this.direct)
      return {
        addSubgradient: (_, onto, { F, size }) =>
          plan.borrow(size, (u) => (F.forward(gradient, u), blas.addScaled(plan, onto, -1, u))),
      }
    if (!given.rough || !penalty.convex) return given
    // The multipliers of a proximal gradient step from x are those of x itself, if x is optimal.
    const [proximal, step] = [yield* this.ascent(), 1 / (mean(this.metrics.ofData) || 1)]
    proximal.startFrom((k, onto, term) => given.addSubgradient?.(k, onto, term))
    yield* using(plan.branch(), (own) => {
      const v = own.vector(columns, false)
      blas.combine(plan, v, 1, x, -step, gradient)
      return proximal.step(v, step, x, 0)
    })
    return proximal
  }
}
