/** Solutions of one problem for many multiples of its penalty, each started from the nearest one before. */
import { adjoint } from "../../operator/algebra/adjoint.ts"
import { applying } from "../../operator/core/apply.ts"
import { diagonalValues } from "../../operator/algebra/diagonal.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { simplify } from "../../operator/core/simplify.ts"
import { type Penalty, scale as scalePenalty } from "../../penalty/penalty.ts"
import { value } from "../../penalty/value.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { add, broadcast, dot, multiply, scale, subtract } from "../../vector/arithmetic.ts"
import { InputError } from "../../vector/errors.ts"
import { random, uniformSource } from "../../vector/random.ts"
import { Vec } from "../../vector/vec.ts"
import { MissingInverseError } from "../problem/errors.ts"
import type { SolveOptions } from "../problem/options.ts"
import type { Problem } from "../problem/problem.ts"
import type { Solution } from "../problem/solution.ts"
import { solving } from "../run/solve.ts"

export interface PathPoint {
  /** The multiple of the penalty. */
  readonly factor: number
  readonly solution: Solution
  readonly fit: Vec
  /** ‖Ax − b‖²_{C⁻¹}, over the measured entries. */
  readonly residual: number
  /** The penalty as it was given, at x. */
  readonly size: number
}

export class Path {
  readonly points: Array<PathPoint> = []
  /** How many entries of b are measurements: those where A's row is not zero, as it is under a mask. */
  readonly count: number
  private nudged: { readonly from: Vec; readonly to: Vec } | undefined

  private constructor(
    private readonly problem: Problem & { readonly penalty: Penalty },
    private readonly options: SolveOptions,
    private readonly inverseC: Operator | undefined,
    private readonly measured: Vec,
  ) {
    this.count = measured.re.reduce((sum, one) => sum + one, 0)
  }

  static *of(problem: Problem, options: SolveOptions): Work<Path> {
    const { A, C, penalty } = problem
    if (!penalty?.terms.some((term) => term.tau > 0)) {
      throw new InputError({
        message: "Choosing τ needs a penalty with τ > 0. Its size does not matter, only the ratios between its terms.",
      })
    }
    const inverseC = C && (yield* inverseOf(C))
    if (C && !inverseC)
      throw new MissingInverseError({
        message: `Choosing τ needs C⁻¹, but C = ${C} has no exact inverse.`,
        operand: "C",
      })
    const { re, im } = yield* applying(A, random(A.domain, { seed: 0 }))
    return new Path(
      { ...problem, penalty },
      options,
      inverseC,
      new Vec(
        A.codomain,
        re.map((entry, i) => Number(entry !== 0 || Boolean(im?.[i]))),
      ),
    )
  }

  /** The multiple at which the penalty of a rough image equals the misfit of no image: well above any useful one. */
  *upperFactor(): Work<number> {
    const { A, b, penalty } = this.problem
    const direction = yield* applying(adjoint(A), yield* this.weigh(b))
    const along = dot(direction, direction).re / (yield* this.squaredNorm(yield* applying(A, direction)))
    const factor = along > 0 ? (yield* this.squaredNorm(b)) / 2 / value(penalty, scale(direction, along)) : 1
    return factor > 0 && factor < Infinity ? factor : 1
  }

  *at(factor: number): Work<PathPoint> {
    const { A, b, penalty } = this.problem
    const distance = (point: PathPoint): number => Math.abs(Math.log(point.factor / factor))
    const nearest = this.points.toSorted((first, second) => distance(first) - distance(second)).at(0)
    if (nearest && distance(nearest) < 1e-9) return nearest
    const solution = yield* this.solve(factor, b, nearest?.solution.x)
    const fit = yield* applying(A, solution.x)
    const point = {
      factor,
      solution,
      fit,
      residual: yield* this.squaredNorm(subtract(fit, b)),
      size: value(penalty, solution.x),
    }
    this.points.push(point)
    return point
  }

  /** The trace of ∂(Ax)/∂b, from one more solve with b nudged by seeded signs times `deviation`. */
  *freedom({ factor, solution, fit }: PathPoint, deviation: number): Work<number> {
    const { A, b, C } = this.problem
    const uniform = uniformSource(1)
    const signs = (): Float64Array => this.measured.re.map((one) => one * Math.sign(uniform() - 0.5))
    const probe = b.im || fit.im ? scale(new Vec(b.shape, signs(), signs()), Math.SQRT1_2) : new Vec(b.shape, signs())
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
    const start = this.nudged ? add(solution.x, subtract(this.nudged.to, this.nudged.from)) : solution.x
    const { x } = yield* this.solve(factor, add(b, sized(1)), start)
    this.nudged = { from: solution.x, to: x }
    return dot(sized(-1), subtract(yield* applying(A, x), fit)).re
  }

  solve(factor: number, b: Vec, x0: Vec | undefined, options = this.options): Work<Solution> {
    const { penalty } = this.problem
    // Without convexity a warm start stays in the local minimum of the τ before.
    const convex = penalty.terms.every((term) => term._tag === "quadratic" || term.potential.convex)
    return solving(
      { ...this.problem, b, penalty: scalePenalty(penalty, factor) },
      convex ? { ...options, x0 } : options,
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
