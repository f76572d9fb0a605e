import type { Plan, Run } from "../../runtime/machine/plan.ts"
import { cached, type Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import type { Shape } from "../../vector/shape.ts"
import type { Compiled } from "../core/compile.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { Operator, type Use } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"

/** A pair of complex kernels with shared tables, from which the non-uniform transforms are built. */
export class Engine extends Operator {
  readonly _tag = "engine"
  constructor(
    domain: Shape,
    codomain: Shape,
    private readonly build: (plan: Plan) => Work<Compiled>,
  ) {
    super(domain, codomain)
  }
  get parameters(): object {
    return { build: this.build }
  }
  formula(): Formula {
    return leaf("engine", this.domain)
  }
  protected infer(): Partial<Structure> {
    return {}
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const runs = yield* plan.once(this, "runs", () => cached(() => this.build(plan)))()
    return use.adjoint ? runs.adjoint : runs.forward
  }
}

/** The relative error allowed in a non-uniform transform. */
export const checkAccuracy = (owner: string, accuracy = 1e-6): number =>
  accuracy >= 1e-12 && accuracy <= 1e-2 ? accuracy : check.reject(`${owner}: accuracy`, "from 1e-12 to 1e-2", accuracy)
