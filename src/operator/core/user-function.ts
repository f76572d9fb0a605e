/** Calls of a user's functions, whose faults become tagged errors. */
import { sameShape, type Shape, showShape } from "../../vector/shape.ts"
import { firstNonFinite, Vec } from "../../vector/vec.ts"
import { OperatorError } from "./errors.ts"

/** Throws the error that says what one function did. */
export type Fail = (what: string, cause?: unknown) => never

export const blaming =
  (which: string, owner: "operator" | "penalty", name: string): Fail =>
  (what, cause) => {
    throw new OperatorError({
      message: `The ${which} function of the ${owner} "${name}" ${what}.`,
      operator: name,
      cause,
    })
  }

export const calling = <A>(fail: Fail, call: () => A): A => {
  try {
    return call()
  } catch (cause) {
    return fail(`threw: ${(cause instanceof Error ? cause.message : String(cause)).replace(/\.$/, "")}`, cause)
  }
}

/** f(x), which must be a vector of the given shape, and finite if x is. */
export const vectorFrom = (fail: Fail, f: (x: Vec) => Vec, x: Vec, shape: Shape): Vec => {
  const y = calling(fail, () => f(x))
  if (!(y instanceof Vec)) fail("did not return a vector. Make one with Vec.real or Vec.complex")
  if (!sameShape(y.shape, shape)) fail(`returned the shape ${showShape(y.shape)} instead of ${showShape(shape)}`)
  if (firstNonFinite(y) >= 0 && firstNonFinite(x) < 0)
    fail(`returned NaN or an infinity at flat index ${firstNonFinite(y)}`)
  return y
}
