import { compileSums, type ExponentialSums } from "../runtime/exponential-sums.ts"
import type { Plan, Run } from "../runtime/plan.ts"
import { cached, type Work } from "../runtime/work.ts"
import type { Shape } from "../vector/shape.ts"
import { type Formula, leaf } from "./formula.ts"
import { Operator, type Use } from "./operator.ts"
import type { Structure } from "./structure.ts"

/** Readouts in which each pixel rings at a frequency of its own: the engine of the models with uneven fields. */
export class FrequencySums extends Operator {
  readonly _tag = "frequencySums"
  constructor(
    domain: Shape,
    codomain: Shape,
    readonly parameters: ExponentialSums,
  ) {
    super(domain, codomain)
  }
  formula(): Formula {
    return leaf("frequencySums", this.domain)
  }
  protected infer(): Partial<Structure> {
    return {}
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const runs = yield* plan.once(this, "runs", () => cached(() => compileSums(plan, this.parameters)))()
    return use.adjoint ? runs.adjoint : runs.forward
  }
}
