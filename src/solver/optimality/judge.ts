import { cached, type Work } from "../../runtime/machine/work.ts"
import type { Vec } from "../../vector/vec.ts"
import { denseCost } from "../dense/cost.ts"
import { type DenseSolution, type Evaluation, minimizeDensely } from "../dense/minimize.ts"
import type { Model } from "../problem/model.ts"
import { Estimator, type Question } from "./estimate.ts"
import { PERFECT_FIT, relative, ROUNDING, type Verdict } from "./verdict.ts"

/** The operations that a proof may always cost, about a tenth of a second. */
const PROOF = 3e8
/** And as many again for every so many products that the method has needed: a hard problem is the one to doubt. */
const PRODUCTS_PER_PROOF = 100

/** The relative error of the lower bound, which is a long sum. */
const BOUND_ROUNDING = 64 * Number.EPSILON

export interface Case extends Question {
  /** The products with A that the method has taken. */
  readonly effort: number
  /** Why it is asked: the method seems done, it can do no more, or it has run out of steps on its way. */
  readonly occasion: "ready" | "stuck" | "cutShort"
  read(): Vec
}

/** Measures optimality: by a dual point from dense linear algebra where that is affordable, and else from products. */
export class Judge {
  private atMinimizer: Evaluation | undefined
  private readonly estimator = cached(() => Estimator.of(this.model))

  constructor(
    private readonly model: Model,
    /** The dense solution, once it has been needed. */
    public dense?: DenseSolution,
  ) {}

  *verdict(asked: Case): Work<Verdict> {
    const { penalty, problem } = this.model
    if (!this.dense) {
      const verdict = yield* (yield* this.estimator()).verdict(asked)
      const { occasion, tolerance, effort } = asked
      // The gap of a dual point falls only as the root of J − J*. At the default tolerance this proves 3e-4.
      const proved = verdict.gap !== undefined && verdict.gap <= Math.sqrt(tolerance / 10) * verdict.objective
      // A method with a dual point that is still on its way will soon bring its own proof.
      const waits = occasion === "cutShort" || (occasion === "ready" && verdict.gap !== undefined)
      const doubted = verdict.optimality <= tolerance ? !proved : !waits
      if (!doubted || !penalty.convex || denseCost(problem) > PROOF * (1 + effort / PRODUCTS_PER_PROOF)) return verdict
    }
    return this.byDualPoint(yield* this.solveDensely(), asked.read())
  }

  *solveDensely(): Work<DenseSolution> {
    return (this.dense ??= yield* minimizeDensely(this.model.problem))
  }

  private byDualPoint({ x: minimizer, lowerBound, least, evaluate }: DenseSolution, x: Vec): Verdict {
    const { objective, infeasibility } = evaluate(x)
    // A point that has strayed along a null space has more rounding, which is no excuse.
    const { sensitivity, graininess, atZero } = (this.atMinimizer ??= evaluate(minimizer))
    const cost = (epsilon: number): number => sensitivity * (ROUNDING * epsilon) ** 2
    const [height, rounding] = [
      objective - least,
      cost(this.model.plan.epsilon) + graininess + BOUND_ROUNDING * Math.abs(objective),
    ]
    const mayVanish = lowerBound - least <= cost(Number.EPSILON) + graininess
    const scale = {
      height,
      rounding,
      floor: mayVanish ? PERFECT_FIT * atZero : 0,
      perfect: mayVanish && height <= rounding,
    }
    // A point that misses Ax = b can lie below the optimum.
    const excess = infeasibility > 0 ? Math.abs(objective - lowerBound) : Math.max(0, objective - lowerBound)
    return {
      objective,
      optimality: Math.max(infeasibility, relative(excess, scale)),
      gap: Math.max(0, objective - lowerBound),
    }
  }
}
