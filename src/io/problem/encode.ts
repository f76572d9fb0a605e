/** From a value to the text of its document. */
import type * as Effect from "effect/Effect"
import { checkOperator, type Operator } from "../../operator/core/operator.ts"
import { asSolverError } from "../../solver/problem/errors.ts"
import { checkOptions, type SolveOptions } from "../../solver/problem/options.ts"
import { checkProblem, type Problem } from "../../solver/problem/problem.ts"
import { attempt, type FormatError, refuse } from "../error.ts"
import { showPath } from "../json/json.ts"
import { printJson } from "../json/print.ts"
import { lift } from "../lift.ts"
import { rehearse } from "./build.ts"
import { type Codec, Unwritable } from "./codec.ts"
import { parse } from "./decode.ts"
import { operatorDocument, problemDocument } from "./documents.ts"
import { MAX_BYTES, MAX_DOCUMENT_BYTES } from "./limits.ts"

const encode = <A>(name: string, type: Codec<A>, checked: () => A): Effect.Effect<string, FormatError> =>
  lift(name, () =>
    attempt(() => {
      try {
        const text = printJson(type.encode(checked()), MAX_DOCUMENT_BYTES)
        // A text that is past a limit of the reader is better refused now than when it is needed.
        rehearse(parse(type, text), { arrays: new Map(), matrices: new Map(), bytes: 0, warnings: [] }, MAX_BYTES)
        return text
      } catch (thrown) {
        if (thrown instanceof Unwritable) refuse(`${showPath(thrown.path)}: ${thrown.message}`)
        const error = asSolverError(thrown)
        if (error) refuse(error.message)
        throw thrown
      }
    }),
  )

export const encodeProblem = (problem: Problem, options: SolveOptions): Effect.Effect<string, FormatError> =>
  encode("Io.encodeProblem", problemDocument, () => {
    checkOptions(options, checkProblem(problem).A)
    return { problem, options }
  })

export const encodeOperator = (A: Operator): Effect.Effect<string, FormatError> =>
  encode("Io.encodeOperator", operatorDocument, () => checkOperator("The operand", A))
