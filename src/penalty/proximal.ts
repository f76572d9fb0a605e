/** A term that a user gives by its proximal step. */
import { OperatorError } from "../operator/core/errors.ts"
import { checkOperator, type Operator } from "../operator/core/operator.ts"
import * as check from "../vector/check.ts"
import { sameShape, type Shape, showShape } from "../vector/shape.ts"
import { firstNonFinite, Vec } from "../vector/vec.ts"
import { checkCommon, Penalty, type QuadraticOptions } from "./penalty.ts"
import type { Proximable } from "./proximable.ts"
import type { ProximalKind } from "./stored-term.ts"

export interface ProximalOptions extends Proximable, QuadraticOptions {}

const fail = (name: string, which: string, what: string, cause?: unknown): never => {
  throw new OperatorError({ message: `The ${which} function of the penalty "${name}" ${what}.`, operator: name, cause })
}

const calling = <A>(name: string, which: string, call: () => A): A => {
  try {
    return call()
  } catch (cause) {
    const text = cause instanceof Error ? cause.message : String(cause)
    return fail(name, which, `threw: ${text.replace(/\.$/, "")}`, cause)
  }
}

const kindOf = (shape: Shape, { prox, value, convex, name }: Proximable & { readonly name: string }): ProximalKind => ({
  listed: { _tag: "proximal", prox, ...(value && { value }), convex, name },
  formula: (Fx) => `${name}(${Fx})`,
  convex: convex === true && value !== undefined,
  valued: value !== undefined,
  least: -Infinity,
  *compile(plan) {
    return {
      shrink(z, step) {
        const v = plan.read(z, shape)
        const u = calling(name, "prox", () => prox(v, step))
        const wrong = (what: string): never => fail(name, "prox", what)
        if (!(u instanceof Vec)) wrong("did not return a vector. Make one with Vec.real or Vec.complex")
        if (!sameShape(u.shape, shape)) wrong(`returned the shape ${showShape(u.shape)} instead of ${showShape(shape)}`)
        if (firstNonFinite(u) >= 0 && firstNonFinite(v) < 0)
          wrong(`returned NaN or an infinity at flat index ${firstNonFinite(u)}`)
        if (!z.im && u.im?.some(Boolean))
          wrong("returned a complex vector, but the problem is real. Give b as a complex vector")
        plan.write(z, u)
      },
      value:
        value &&
        ((z) => {
          const v = plan.read(z, shape)
          const result = calling(name, "value", () => value(v))
          if (typeof result === "number" && (result > -Infinity || firstNonFinite(v) >= 0)) return result
          return fail(
            name,
            "value",
            `returned ${typeof result === "number" ? result : "something other than a number"}`,
          )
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
