import { OperatorError } from "../operator/core/errors.ts"
import { parametersOf, type Potential } from "./potential.ts"

const guard = (potential: Potential, which: "value" | "weight"): ((t: number) => number) => {
  const { name = "custom", [which]: call } = potential
  const fail = (t: number, what: string, cause?: unknown): never => {
    throw new OperatorError({
      message: `The ${which} of the potential "${name}" at ${t} ${what}.`,
      operator: name,
      cause,
    })
  }
  return (t) => {
    let result: number
    try {
      result = call(t)
    } catch (cause) {
      return fail(t, `threw ${cause}`, cause)
    }
    const valid = Number.isFinite(result) && (which === "value" || result >= 0)
    return valid || !Number.isFinite(t) ? result : fail(t, `is ${result}`)
  }
}

/** A potential whose functions fail with a tagged error where a user's own throw, or return what they must not. */
export const guarded = (potential: Potential): Potential =>
  parametersOf(potential)
    ? potential
    : { ...potential, value: guard(potential, "value"), weight: guard(potential, "weight") }
