/** Solutions of one problem for many multiples of its penalty, each started from the nearest one before. */
import { adjoint } from "../../operator/algebra/adjoint.ts"
import { applying } from "../../operator/core/apply.ts"
import { diagonalValues } from "../../operator/algebra/diagonal.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import { columnsOf, type Operator } from "../../operator/core/operator.ts"
import { simplify } from "../../operator/core/simplify.ts"
import { isConvex, type Penalty, scale as scalePenalty } from "../../penalty/penalty.ts"
import { asQuadratic } from "../../penalty/quadratic-form.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { add, broadcast, dot, multiply, scale, subtract } from "../../vector/arithmetic.ts"
import { InputError } from "../../vector/errors.ts"
import { random, uniformSource } from "../../vector/random.ts"
import { Vec } from "../../vector/vec.ts"
import { denseCost } from "../dense/cost.ts"
import { isBounded } from "../problem/constraint.ts"
import { MissingInverseError, UnsupportedError } from "../problem/errors.ts"
import { leavesChoiceOpen, type SolveOptions } from "../problem/options.ts"
import type { Problem } from "../problem/problem.ts"
import type { Solution } from "../problem/solution.ts"
import { penaltyAt } from "../run/penalty-value.ts"
import { drafting, solving } from "../run/solve.ts"
import { type Filter, filterOf } from "./filter.ts"

export interface PathPoint {
  /** The multiple of the penalty. */
  readonly factor: number
  readonly x: Vec
  readonly fit: Vec
  /** ‖Ax − b‖²_{C⁻¹}, over the measured entries. */
  readonly residual: number
  /** The penalty as it was given, at x. */
  readonly size: number
}

/** Points on the path of an image need only be good enough to compare. */
const LOOSE = 1e-4
/** With few degrees of freedom, the scores to compare differ by less than that. */
const TIGHT = 1e-8
const MAX_TIGHT_UNKNOWNS = 2048
/** For the value of a term with a hidden unknown, which only places a point on the L-curve. */
const ROUGH = { tolerance: 1e-2, maxIterations: 50 }
/** The operations of a dense solve that takes a few milliseconds. */
const TINY = 3e7

export class Path {
  readonly points: Array<PathPoint> = []
  /** How many entries of b are measurements: those where A's row is not zero, as it is under a mask. */
  readonly count: number
  /** For each probe, its last solution without and with the nudge. */
  private readonly nudged: Array<{ readonly from: Vec; readonly to: Vec } | undefined> = []

  private constructor(
    private readonly problem: Problem & { readonly penalty: Penalty },
    private readonly options: SolveOptions,
    private readonly inverseC: Operator | undefined,
    private readonly measured: Vec,
    private readonly filter: Filter | undefined,
  ) {
    this.count = measured.re.reduce((sum, one) => sum + one, 0)
  }

  /** Whether points and their degrees of freedom are exact, and cost next to nothing. */
  get exact(): boolean {
    return this.filter !== undefined
  }

  get convex(): boolean {
    return this.problem.penalty.terms.every(isConvex)
  }

  get unknowns(): number {
    return columnsOf(this.problem.A)
  }

  static *of(problem: Problem, options: SolveOptions): Work<Path> {
    const { A, C, penalty } = problem
    if (!penalty?.terms.some((term) => term.tau > 0)) {
      throw new InputError({
        message: "Choosing τ needs a penalty with τ > 0. Its size does not matter, only the ratios between its terms.",
      })
    }
    if (problem.loss)
      throw new UnsupportedError({
        message: `The rules for τ need a sum of squares as the data term, and not ${problem.loss}. Give τ yourself.`,
      })
    const inverseC = C && (yield* inverseOf(C))
    if (C && !inverseC)
      throw new MissingInverseError({
        message: `Choosing τ needs C⁻¹, but C = ${C} has no exact inverse.`,
        operand: "C",
      })
    const { re, im } = yield* applying(A, random(A.domain, { seed: 0 }))
    const linear =
      !isBounded(problem.constraint) && penalty.terms.every((term) => asQuadratic(term)._tag === "quadratic")
    const tight = linear && columnsOf(A) <= MAX_TIGHT_UNKNOWNS
    // Iterating to a loose tolerance blurs the differences that a probe measures, and on a tiny problem it saves nothing.
    const direct =
      penalty.terms.every(isConvex) &&
      leavesChoiceOpen(options) &&
      options.maxIterations === undefined &&
      denseCost(problem) <= TINY
    return new Path(
      { ...problem, penalty },
      {
        ...options,
        ...(direct && { method: "direct" }),
        tolerance: Math.max(options.tolerance ?? 0, tight ? TIGHT : LOOSE),
      },
      inverseC,
      new Vec(
        A.codomain,
        re.map((entry, i) => Number(entry !== 0 || Boolean(im?.[i]))),
      ),
      yield* filterOf(problem, inverseC),
    )
  }

  /** The multiple at which the penalty of a rough image equals the misfit of no image: well above any useful one. */
  *upperFactor(): Work<number> {
    const { A, b, penalty } = this.problem
    const direction = yield* applying(adjoint(A), yield* this.weigh(b))
    const along = dot(direction, direction).re / (yield* this.squaredNorm(yield* applying(A, direction)))
    const factor =
      along > 0 ? (yield* this.squaredNorm(b)) / 2 / (yield* penaltyAt(penalty, scale(direction, along), ROUGH)) : 1
    return factor > 0 && factor < Infinity ? factor : 1
  }

  *at(factor: number): Work<PathPoint> {
    const { A, b, penalty } = this.problem
    const distance = (point: PathPoint): number => Math.abs(Math.log(point.factor / factor))
    const nearest = this.points.toSorted((first, second) => distance(first) - distance(second)).at(0)
    if (nearest && distance(nearest) < 1e-9) return nearest
    const x = this.filter?.solve(factor) ?? (yield* this.solve(factor, b, nearest?.x)).x
    const fit = yield* applying(A, x)
    const point = {
      factor,
      x,
      fit,
      residual: yield* this.squaredNorm(subtract(fit, b)),
      size: yield* penaltyAt(penalty, x, ROUGH),
    }
    this.points.push(point)
    return point
  }

  /** The trace of ∂(Ax)/∂b: exact from a filter, and otherwise from one more solve for each probe. */
  *freedom(point: PathPoint, deviation: number, probes: number): Work<number> {
    if (this.filter) return this.filter.freedom(point.factor)
    const { shape, re } = this.measured
    const uniform = uniformSource(1)
    const signs = (): Float64Array => re.map((one) => one * Math.sign(uniform() - 0.5))
    const complex = this.problem.b.im ?? point.fit.im
    let sum = 0
    for (let k = 0; k < probes; k++) {
      const probe = complex ? scale(new Vec(shape, signs(), signs()), Math.SQRT1_2) : new Vec(shape, signs())
      sum += yield* this.response(point, deviation, probe, k)
    }
    return sum / probes
  }

  /** How far the fit follows b, when that is nudged by a probe times `deviation`. */
  private *response({ factor, x: from, fit }: PathPoint, deviation: number, probe: Vec, index: number): Work<number> {
    const { A, b, C } = this.problem
    // The nudge follows the size of the noise, which keeps the estimate's variance low.
    const variances = C && diagonalValues(simplify(C))
    const typical = Math.sqrt(this.count / (yield* this.squaredNorm(probe)))
    const sizes = variances ? broadcast(variances, b.shape).re.map(Math.sqrt) : this.measured.re.map(() => typical)
    const sized = (power: number): Vec =>
      multiply(
        probe,
        new Vec(
          b.shape,
          sizes.map((size) => (deviation * size) ** power),
        ),
      )
    const last = this.nudged[index]
    const start = last ? add(from, subtract(last.to, last.from)) : from
    const { x } = yield* this.solve(factor, add(b, sized(1)), start)
    this.nudged[index] = { from, to: x }
    return dot(sized(-1), subtract(yield* applying(A, x), fit)).re
  }

  /** With options, it is the result; without, a point on the path, which needs no measure of its optimality. */
  solve(factor: number, b: Vec, x0: Vec | undefined, final?: SolveOptions): Work<Solution> {
    const options = final ?? this.options
    const { penalty } = this.problem
    // Without convexity a warm start stays in the local minimum of the τ before.
    return (final ? solving : drafting)(
      { ...this.problem, b, penalty: scalePenalty(penalty, factor) },
      this.convex ? { ...options, x0 } : options,
    )
  }

  private *weigh(v: Vec): Work<Vec> {
    return this.inverseC ? yield* applying(this.inverseC, v) : v
  }

  private *squaredNorm(v: Vec): Work<number> {
    const kept = multiply(v, this.measured)
    return dot(kept, yield* this.weigh(kept)).re
  }
}
