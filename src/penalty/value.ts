import { compile } from "../operator/core/compile.ts"
import * as blas from "../runtime/machine/blas.ts"
import { type Buffer, openPlan, type Plan, using } from "../runtime/machine/plan.ts"
import { each, finish, type Work } from "../runtime/machine/work.ts"
import { checkFinite, checkSameShape, type Vec } from "../vector/vec.ts"
import { CompiledTerm } from "./compiled-term.ts"
import { checkPenalty, operatorOf, type Penalty, type QuadraticTerm, type Term } from "./penalty.ts"

/** One term's value at x, straight from its definition. */
function* termValue(plan: Plan, term: Term | QuadraticTerm, x: Buffer): Work<number> {
  if (term._tag === "potential") return (yield* CompiledTerm.of(plan, term)).valueAt(x)
  const [away, image] = [term.prior ? plan.upload(term.prior) : plan.vector(x.length), plan.vector(x.length)]
  blas.combine(plan, away, 1, x, -1, away)
  const R = yield* compile(plan, term.R)
  R(away, image)
  return (term.tau / 2) * blas.dot(plan, away, image)
}

/** The value of a penalty at x. */
export const value = (penalty: Penalty, x: Vec): number => {
  const { terms } = checkPenalty("Penalty.value: the first argument", penalty)
  checkFinite("Penalty.value: x", x)
  for (const F of terms.map(operatorOf)) checkSameShape("Penalty.value: x", x, F.domain, `the domain of ${F}`)
  const values = finish(using(openPlan(true), (plan) => each(terms, (term) => termValue(plan, term, plan.upload(x)))))
  return values.reduce((sum, share) => sum + share, 0)
}
