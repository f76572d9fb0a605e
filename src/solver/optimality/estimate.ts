/**
 * The measure of optimality that needs only products. With dual variables r and u, the optimality conditions leave
 * s = −Aᴴr + τRx + ΣFᴴu, and the duality gap would be the terms' slacks if s were 0. What s costs is ½sᴴM⁻¹s.
 * For a quadratic problem that is J − J* exactly, and no part of it depends on any units.
 */
import * as blas from "../../runtime/machine/blas.ts"
import { type Buffer, type Plan, using } from "../../runtime/machine/plan.ts"
import { cached, each, type Work } from "../../runtime/machine/work.ts"
import { mean } from "../../vector/statistics.ts"
import type { Multipliers } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import { dualProximal } from "../proximal/dual-proximal.ts"
import { hasExactProximal } from "../proximal/proximal.ts"
import { decrement } from "./decrement.ts"
import { gapOfShrunkGradient } from "./dual-point.ts"
import { smoothGradient } from "./gradient.ts"
import { type Metrics, metricsOf, type Sizes } from "./metric.ts"
import { type Fit, pullOf } from "./subgradient.ts"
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

export class Estimator {
  private readonly ascent = cached(() => dualProximal(this.model, IMPROVING_STEPS))
  /** Whether the gradient of the smooth part tells the subgradient: there is at most one term, under a unitary F. */
  private readonly direct: boolean

  private constructor(
    private readonly model: Model,
    private readonly metrics: Metrics,
    /** The data term at x = 0. */
    private readonly dataEnergy: number,
    private readonly weighable: boolean,
  ) {
    this.direct = weighable && model.penalty.convex && hasExactProximal(model)
  }

  static *of(model: Model): Work<Estimator> {
    return new Estimator(model, yield* metricsOf(model), yield* model.data.energy(), yield* model.data.weighable())
  }

  verdict(question: Question): Work<Verdict> {
    return using(this.model.plan.branch(), (own) => this.measure(question, own.vector(this.model.columns, false)))
  }

  private *measure({ x, multipliers, reported, tolerance, maxSteps }: Question, s: Buffer): Work<Verdict> {
    const { model, metrics, dataEnergy, weighable } = this
    const { plan, penalty, data } = model
    const least = metrics.springs.reduce((sum, { term }) => sum + term.least, 0)
    const [reach, quadraticReach] = [metrics.ofData, metrics.ofQuadratic].map((sizes) => energy(plan, sizes, x) / 2)
    const floor = weighable ? PERFECT_FIT * (dataEnergy || reach) : 0

    const smooth = yield* smoothGradient(model, x, multipliers.r?.(), s)
    const unmet = smooth.unmet && Math.sqrt(smooth.unmet / (2 * (dataEnergy || reach)))
    // Without a penalty, every solution of Ax = b is as good as any other.
    if (data.interpolates && penalty.operators.length === 0) return { objective: 0, optimality: unmet }
    const value = smooth.value + smooth.quadratic
    const gap = multipliers.r ? undefined : this.gap(x, value, s)
    const fits = yield* this.addPulls(x, multipliers, Math.max(reported - least, value, floor) || 1, s)
    const objective = fits.reduce((sum, fit) => sum + fit.value, value)
    const slack = fits.reduce((sum, fit) => sum + fit.slack, smooth.slack)

    // The value of a quadratic term is a difference of large numbers, so it counts only beyond its rounding.
    const unit = ROUNDING * plan.epsilon
    const most = objective - least + unit * quadraticReach
    const height = Math.max(unit * most, objective - least - Math.min(unit * quadraticReach, smooth.quadratic))
    const search = {
      height: height + floor,
      allowed: unmet > tolerance ? -1 : tolerance * (height + floor) - slack,
      maxSteps,
    }
    const metric = metrics.at(fits.map(({ stiffness }) => stiffness))
    const rest = search.height && (yield* decrement(model, metric, x, model.feasible.restrict(s), search))

    const rounding = unit ** 2 * ((weighable ? dataEnergy + reach : 0) + quadraticReach)
    // With a penalty, an objective at the rounding level may still be far above the optimum.
    // And a point that has strayed along a null space has more rounding, which is no excuse.
    const perfect = penalty.operators.length === 0 && most <= Math.min(rounding, plan.epsilon * dataEnergy)
    const optimality = relative(Math.min(slack + rest, gap ?? most, most), { height, floor, rounding, perfect })
    return { objective, optimality: Math.max(optimality, unmet), gap }
  }

  private gap(x: Buffer, value: number, gradient: Buffer): number | undefined {
    const { model, metrics, dataEnergy } = this
    if (!this.direct || metrics.springs.length === 0) return undefined
    const rounding = ROOM * model.plan.epsilon * Math.sqrt(2 * dataEnergy * mean(metrics.ofData))
    return gapOfShrunkGradient(model, metrics.springs[0].term, x, { value, gradient, rounding })
  }

  /** Adds each term's Fᴴu onto the gradient of the smooth part. */
  private *addPulls(x: Buffer, given: Multipliers, height: number, s: Buffer): Work<Array<Fit>> {
    const [{ plan, penalty, columns }, { springs }] = [this.model, this.metrics]
    const share = height / springs.reduce((count, { term }) => count + term.groupCount, 0)
    const zero = penalty.convex ? 0 : ROUNDING * plan.epsilon * Math.sqrt(blas.squaredNorm(plan, x) / columns) || 1e-30
    const guesses = yield* this.guesses(x, given, s)
    return yield* each(springs, function* (spring, k) {
      yield
      return plan.borrow(columns, (pull) => {
        const fit = pullOf(
          plan,
          spring,
          { x, share, zero },
          (onto) => guesses.addSubgradient?.(k, onto, spring.term),
          pull,
        )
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
