import { mask } from "../../operator/algebra/diagonal.ts"
import { compile } from "../../operator/core/compile.ts"
import { columnsOf, type Operator } from "../../operator/core/operator.ts"
import { structureOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { type Buffer, entrywise, type Plan, type Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Shape } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import { boundAt, type Bounds, boundsOf, isSign } from "./constraint.ts"
import type { Problem } from "./problem.ts"

/** The points that a problem's constraints allow. */
export class FeasibleSet {
  readonly bounds: Bounds | undefined
  /** Whether a multiple of an allowed point is allowed too. */
  readonly isCone: boolean
  /** Whether x must be real although the plan is complex. */
  readonly dropsImaginary: boolean
  readonly hasSupport: boolean
  readonly constrained: boolean
  private readonly size: number

  private constructor(
    private readonly plan: Plan,
    { A, constraint }: Problem,
    private readonly support: Run | undefined,
  ) {
    this.size = columnsOf(A)
    this.bounds = boundsOf(constraint, A.domain)
    this.isCone = !this.bounds || isSign(this.bounds)
    this.dropsImaginary = plan.complex && (this.bounds !== undefined || constraint?.real === true)
    this.hasSupport = support !== undefined
    this.constrained = this.bounds !== undefined || this.dropsImaginary || this.hasSupport
  }

  static *of(plan: Plan, problem: Problem): Work<FeasibleSet> {
    const support = problem.constraint?.support
    return new FeasibleSet(plan, problem, support && (yield* compile(plan, mask(support, problem.A.domain))))
  }

  /** A new buffer with the nearest allowed point to x0, or to zero. */
  startAt(x0: Vec | undefined): Buffer {
    return !x0 && this.isCone
      ? this.plan.vector(this.size)
      : this.project(x0 ? this.plan.upload(x0) : this.plan.vector(this.size))
  }

  /** Projects in place onto the subspace of the constraints: all of them but the bounds. */
  restrict(x: Buffer): Buffer {
    if (this.dropsImaginary) blas.fill(this.plan, blas.planeOf(x, "im"), 0)
    this.support?.(x, x)
    return x
  }

  /** Projects in place onto the constraints. */
  project(x: Buffer): Buffer {
    const { plan, bounds } = this
    const side = (re: Float64Array): [number, number] => [re.length > 1 ? plan.constant({ re }).re : 0, re[0]]
    if (bounds) plan.call("clamp", entrywise(x.length), x.length, x.re, ...side(bounds.lower), ...side(bounds.upper))
    return this.restrict(x)
  }

  /** A copy of an allowed point. In float32 its bounds were rounded, and here they hold exactly. */
  read(x: Buffer, shape: Shape): Vec {
    const { plan, bounds } = this
    const copy = plan.read(this.dropsImaginary ? blas.planeOf(x, "re") : x, shape)
    if (!bounds || this.isCone) return copy
    return new Vec(
      shape,
      copy.re.map((value, j) => Math.min(Math.max(value, boundAt(bounds.lower, j)), boundAt(bounds.upper, j))),
    )
  }

  /** Whether restricting to the subspace commutes with these operators. */
  commutesWith(operators: ReadonlyArray<Operator>): boolean {
    return operators
      .map(structureOf)
      .every(({ real, diagonal }) => (real || !this.dropsImaginary) && (diagonal || !this.hasSupport))
  }
}
