import type { Plan } from "../runtime/machine/plan.ts"
import type { Work } from "../runtime/machine/work.ts"
import { CompiledProximal } from "./compiled-proximal.ts"
import { CompiledTerm } from "./compiled-term.ts"
import { withDisjointGroups } from "./disjoint.ts"
import type { ProximalTerm, Term } from "./stored-term.ts"
import type { Summand } from "./summand.ts"

/** A term with a proximal step: each overlap of groups turns into a repetition of coefficients. */
export const summandOf = (plan: Plan, term: Term | ProximalTerm): Work<Summand> =>
  term._tag === "proximal" ? CompiledProximal.of(plan, term) : CompiledTerm.of(plan, withDisjointGroups(term))
