import type { Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { axisView, type Shape } from "../../vector/shape.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { type Abilities, Operator, type Use } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"

/** yᵢ = xᵢ + xᵢ₊₁ + … along an axis: the inverse of the Dirichlet difference. */
export class RunningSum extends Operator {
  readonly _tag = "runningSum"
  constructor(
    shape: Shape,
    readonly axis: number,
  ) {
    super(shape, shape)
  }
  get parameters(): { shape: Shape; axis: number } {
    return { shape: this.domain, axis: this.axis }
  }
  formula(): Formula {
    return leaf("runningSum", this.domain, `axis ${this.axis}`)
  }
  protected infer(): Partial<Structure> {
    return { real: true, injective: true }
  }
  override get abilities(): Abilities {
    return { batch: true, inPlace: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const { outer, length, inner } = axisView([use.outer, ...this.domain, use.inner], this.axis + 1)
    const job = { items: outer, cost: 4 * outer * length * inner }
    return (x, y) => {
      plan.callOnPlanes("runningSum", job, x, (plane) => [length, inner, Number(!use.adjoint), x[plane], y[plane]])
    }
  }
}
