import { mask } from "../../operator/algebra/diagonal.ts"
import { compile } from "../../operator/core/compile.ts"
import { columnsOf, type Operator } from "../../operator/core/operator.ts"
import { structureOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { type Buffer, entrywise, type Plan, type Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Vec } from "../../vector/vec.ts"
import type { Problem } from "./problem.ts"

/** The points that a problem's constraints allow. */
export class FeasibleSet {
  readonly nonNegative: boolean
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
    this.nonNegative = constraint?.nonNegative === true
    this.dropsImaginary = plan.complex && (this.nonNegative || constraint?.real === true)
    this.hasSupport = support !== undefined
    this.constrained = this.nonNegative || this.dropsImaginary || this.hasSupport
  }

  static *of(plan: Plan, problem: Problem): Work<FeasibleSet> {
    const support = problem.constraint?.support
    return new FeasibleSet(plan, problem, support && (yield* compile(plan, mask(support, problem.A.domain))))
  }

  /** A new buffer with the nearest allowed point to x0, or zero. */
  startAt(x0: Vec | undefined): Buffer {
    return x0 ? this.project(this.plan.upload(x0)) : this.plan.vector(this.size)
  }

  /** Projects in place onto the subspace of the constraints: all of them but the sign. */
  restrict(x: Buffer): Buffer {
    if (this.dropsImaginary) blas.fill(this.plan, blas.planeOf(x, "im"), 0)
    this.support?.(x, x)
    return x
  }

  /** Projects in place onto the constraints. */
  project(x: Buffer): Buffer {
    if (this.nonNegative) this.plan.call("clampNegative", entrywise(x.length), x.length, x.re)
    return this.restrict(x)
  }

  /** Whether restricting to the subspace commutes with these operators. */
  commutesWith(operators: ReadonlyArray<Operator>): boolean {
    return operators
      .map(structureOf)
      .every(({ real, diagonal }) => (real || !this.dropsImaginary) && (diagonal || !this.hasSupport))
  }
}
