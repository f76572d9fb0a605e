import { compile } from "../operator/core/compile.ts"
import * as blas from "../runtime/machine/blas.ts"
import { openPlan, using } from "../runtime/machine/plan.ts"
import type { Work } from "../runtime/machine/work.ts"
import { structureOf } from "../operator/core/simplify.ts"
import * as check from "../vector/check.ts"
import type { Vec } from "../vector/vec.ts"
import { CompiledProximal } from "./compiled-proximal.ts"
import { CompiledTerm } from "./compiled-term.ts"
import { formulaOf } from "./formula.ts"
import { operatorOf } from "./penalty.ts"
import type { AnyTerm, NestedTerm } from "./stored-term.ts"

/** One term's value at a point, straight from its definition. */
export const valueOf = (term: Exclude<AnyTerm, NestedTerm>, point: Vec): Work<number> =>
  using(openPlan(Boolean(point.im ?? term.prior?.im) || !structureOf(operatorOf(term)).real), function* (plan) {
    const x = plan.upload(point)
    if (term._tag === "potential") return (yield* CompiledTerm.of(plan, term)).valueAt(x)
    if (term._tag === "proximal") {
      const compiled = yield* CompiledProximal.of(plan, term)
      const value = compiled.offers.value ?? check.reject("A term to evaluate", "given a value", formulaOf(term))
      return term.tau && term.tau * compiled.withCoefficients(x, value)
    }
    const [away, image] = [term.prior ? plan.upload(term.prior) : plan.vector(x.length), plan.vector(x.length)]
    blas.combine(plan, away, 1, x, -1, away)
    const R = yield* compile(plan, term.R)
    R(away, image)
    return (term.tau / 2) * blas.dot(plan, away, image)
  })
