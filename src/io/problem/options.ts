/** A solver's options in a document. */
import type { Operator } from "../../operator/core/operator.ts"
import { METHOD_NAMES, PRECONDITIONERS, type SolveOptions } from "../../solver/problem/options.ts"
import { isObject } from "../json/json.ts"
import { vector } from "./arrays.ts"
import { choice, type Codec, struct } from "./codec.ts"
import { operator } from "./operators.ts"
import { nonNegative, oneOf, positive, whole } from "./scalars.ts"

const named = oneOf(PRECONDITIONERS)

/** The type makes the compiler ask for a codec whenever a solver gains an option. */
const fields: { readonly [Key in Exclude<keyof SolveOptions, "onStep">]: Codec<NonNullable<SolveOptions[Key]>> } = {
  method: oneOf(METHOD_NAMES),
  tolerance: nonNegative,
  maxIterations: whole(0),
  precision: oneOf(["float64", "float32"]),
  inner: oneOf(["gcgls", "gcgme"]),
  schedule: oneOf(["safeguarded", "published"]),
  outerIterations: whole(0),
  innerIterations: whole(1),
  epsilon: positive,
  rho: positive,
  preconditioner: choice<(typeof PRECONDITIONERS)[number] | Operator>(
    `${named.name}, or an operator`,
    (input) => (isObject(input) ? operator : named),
    (value) => (typeof value === "string" ? value : operator.encode(value)),
  ),
  x0: vector,
}

export const options: Codec<SolveOptions> = struct({}, fields)
