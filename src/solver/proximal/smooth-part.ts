import { add } from "../../operator/algebra/add.ts"
import { identity } from "../../operator/algebra/identity.ts"
import { zero } from "../../operator/algebra/zero.ts"
import { compile } from "../../operator/core/compile.ts"
import type { Operator } from "../../operator/core/operator.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { overflow } from "../problem/errors.ts"
import type { Model } from "../problem/model.ts"

/** The data term and the quadratic penalties together: ½xᴴHx − Re xᴴg + constant, with H in its fast form. */
export class SmoothPart {
  private constructor(
    private readonly plan: Plan,
    readonly hessian: Operator,
    readonly H: Run,
    readonly g: Buffer,
    readonly constant: number,
  ) {}

  /** Without C⁻¹ the data term is left out. With nothing else to choose among the points that fit the data, their norm does. */
  static *of(model: Model, withData = true): Work<SmoothPart> {
    const { plan, problem, penalty } = model
    const weighable = withData && (yield* model.data.weighable())
    const leastNorm = model.data.constrains && penalty.operators.length === 0
    const rest = penalty.R ?? (leastNorm ? identity : zero)(problem.A.domain)
    const hessian = weighable ? add(yield* model.data.normal(), rest) : rest
    const { pull, constant } = yield* penalty.quadratic()
    const g = plan.vector(model.columns)
    const data = weighable ? yield* model.data.backProject(g) : 0
    if (pull) blas.addScaled(plan, g, 1, pull)
    return new SmoothPart(plan, hessian, yield* compile(plan, hessian), g, data / 2 + constant)
  }

  value(x: Buffer, Hx: Buffer): number {
    return blas.dot(this.plan, x, Hx) / 2 - blas.dot(this.plan, x, this.g) + this.constant
  }

  valueAt(x: Buffer): number {
    return this.plan.borrow(x.length, (Hx) => {
      this.H(x, Hx)
      return this.value(x, Hx)
    })
  }

  /** `value` subtracts numbers of the size of the constant. */
  get noise(): number {
    return 8 * this.plan.epsilon * this.constant
  }

  /** The curvature along g, or 1 if there is none: a first guess of H's size. It overwrites `out`. */
  curvatureOfData(out: Buffer): number {
    const { plan, g } = this
    const squares = blas.squaredNorm(plan, g)
    // gᴴHg can overflow in float32 where H and g do not. Scaling by a power of 2 is exact.
    const curvature = plan.borrow(g.length, (direction) => {
      blas.scale(plan, direction, 2 ** -Math.round(Math.log2(squares || 1) / 2), g)
      this.H(direction, out)
      return blas.dot(plan, direction, out) / blas.squaredNorm(plan, direction)
    })
    return curvature === Infinity || squares === Infinity ? overflow("The data term") : curvature || 1
  }
}
