/** A term that a user gives by its proximal step. */
import { checkOperator, type Operator } from "../operator/core/operator.ts"
import { blaming, calling, vectorFrom } from "../operator/core/user-function.ts"
import * as check from "../vector/check.ts"
import type { Shape } from "../vector/shape.ts"
import { firstNonFinite } from "../vector/vec.ts"
import { checkCommon, Penalty, type QuadraticOptions } from "./penalty.ts"
import type { Proximable } from "./proximable.ts"
import type { ProximalKind } from "./stored-term.ts"

export interface ProximalOptions extends Proximable, QuadraticOptions {}

const kindOf = (shape: Shape, { prox, value, convex, name }: Proximable & { readonly name: string }): ProximalKind => ({
  listed: { _tag: "proximal", prox, ...(value && { value }), convex, name },
  formula: (Fx) => `${name}(${Fx})`,
  convex: convex === true && value !== undefined,
  valued: value !== undefined,
  least: -Infinity,
  *compile(plan) {
    return {
      shrink(z, step) {
        const fail = blaming("prox", "penalty", name)
        const u = vectorFrom(fail, (v) => prox(v, step), plan.read(z, shape), shape)
        if (!z.im && u.im?.some(Boolean))
          fail("returned a complex vector, but the problem is real. Give b as a complex vector")
        plan.write(z, u)
      },
      value:
        value &&
        ((z) => {
          const [fail, v] = [blaming("value", "penalty", name), plan.read(z, shape)]
          const result = calling(fail, () => value(v))
          if (typeof result === "number" && (result > -Infinity || firstNonFinite(v) >= 0)) return result
          return fail(`returned ${typeof result === "number" ? result : "something other than a number"}`)
        }),
    }
  },
})

export const proximal = (F: Operator, options: ProximalOptions): Penalty => {
  const owner = "Penalty.proximal"
  const keys = ["tau", "prox", "value", "convex", "name", "prior"]
  const { prox, value, convex = false, name = "custom" } = check.knownKeys(owner, options, keys)
  if (typeof prox !== "function") check.reject(`${owner}: prox`, "a function", prox)
  if (value !== undefined && typeof value !== "function") check.reject(`${owner}: value`, "a function", value)
  if (typeof convex !== "boolean") check.reject(`${owner}: convex`, "true or false", convex)
  const kind = kindOf(checkOperator(`${owner}: F`, F).codomain, { prox, value, convex, name: String(name) })
  return new Penalty([{ _tag: "proximal", F, kind, ...checkCommon(owner, F, options) }])
}
