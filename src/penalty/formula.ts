import { atom, Binding, infix } from "../operator/core/formula.ts"
import type { Operator } from "../operator/core/operator.ts"
import { showNumber } from "../vector/summary.ts"
import type { Grouping } from "./grouping.ts"
import { exponentOf, parametersOf, type Potential } from "./potential.ts"
import type { AnyTerm } from "./stored-term.ts"

const applied = (F: Operator, x: string): string => infix([F.formula(), atom(x)], "·", Binding.product).text

const groupNorm = (grouping: Grouping, Fx: string): string => {
  switch (grouping._tag) {
    case "entries":
      return `|${Fx}|`
    case "axis":
      return `‖${Fx}‖_(axis ${grouping.axis})`
    case "lists": {
      const [count] = grouping.shape
      return `‖${Fx}‖_(${count} group${count === 1 ? "" : "s"}${grouping.overlap === "share" ? ", shared" : ""})`
    }
  }
}

const potentialAt = (potential: Potential, t: string): string => {
  const builtIn = parametersOf(potential)
  if (!builtIn) return `${potential.name}(${t})`
  if (builtIn.name !== "power") return `${builtIn.name}(${t}; δ = ${showNumber(builtIn.delta)})`
  return builtIn.p === 1 ? t : `${t}^${showNumber(builtIn.p)}/${showNumber(builtIn.p)}`
}

/** One term, with its τ in front. */
export const formulaOf = (term: AnyTerm): string => {
  const [tau, x] = [showNumber(term.tau), term.prior ? "(x - prior)" : "x"]
  if (term._tag === "quadratic") return `${tau}·½${x}ᴴ·${applied(term.R, x)}`
  if (term._tag !== "potential") return `${tau}·${term.kind.formula(applied(term.F, x))}`
  const { F, potential, grouping, weights, parts } = term
  const Fx = parts ? `parts(${applied(F, x)})` : applied(F, x)
  const p = grouping._tag === "entries" && !weights ? exponentOf(potential) : undefined
  if (p === 1) return `${tau}·‖${Fx}‖₁`
  if (p === 2) return `${tau}·½‖${Fx}‖²`
  return `${tau}·Σ ${weights ? "weight·" : ""}${potentialAt(potential, groupNorm(grouping, Fx))}`
}
