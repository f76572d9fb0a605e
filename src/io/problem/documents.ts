/** The two kinds of document: a problem, and a single operator. */
import type { Operator } from "../../operator/core/operator.ts"
import { Penalty, sum } from "../../penalty/penalty.ts"
import { checkOptions } from "../../solver/problem/options.ts"
import { checkProblem } from "../../solver/problem/problem.ts"
import type { ProblemFile } from "./types.ts"
import { vector } from "./arrays.ts"
import { built, type Codec, list, struct, tagged } from "./codec.ts"
import { at } from "./draft.ts"
import { constraint, loss } from "./losses.ts"
import { operator } from "./operators.ts"
import { options } from "./options.ts"
import { term } from "./penalties.ts"
import { version } from "./scalars.ts"

const versioned = <A>(first: Codec<A>): Codec<A> =>
  tagged(
    first.name,
    "version",
    version,
    () => first,
    () => 1 as const,
  )

export const problemDocument: Codec<ProblemFile> = versioned(
  built(
    struct(
      { version, A: operator, b: vector },
      { C: operator, loss, penalties: list("a list of penalties", term), constraint, solver: options },
    ),
    ({ version, penalties, solver = {}, ...parts }): ProblemFile => {
      // One part at a time, so that a mismatch has a path.
      const { A, b, C, loss, constraint } = parts
      at(["b"], () => checkProblem({ A, b }))
      if (C) at(["C"], () => checkProblem({ A, b, C }))
      if (loss) at(["loss"], () => checkProblem({ A, b, C, loss }))
      if (constraint) at(["constraint"], () => checkProblem({ A, b, constraint }))
      penalties?.forEach((penalty, k) => at(["penalties", k], () => checkProblem({ A, b, penalty })))
      for (const [key, value] of Object.entries(solver)) at(["solver", key], () => checkOptions({ [key]: value }, A))
      return { problem: penalties ? { ...parts, penalty: sum(...penalties) } : parts, options: solver }
    },
    ({ problem: { penalty, ...parts }, options }) => ({
      version: 1 as const,
      ...parts,
      penalties: penalty?.terms.map((each) => new Penalty([each])),
      solver: Object.keys(options).length ? options : undefined,
    }),
  ),
)

export const operatorDocument: Codec<Operator> = versioned(
  built(
    struct({ version, operator }, {}),
    ({ operator }) => operator,
    (operator) => ({ version: 1 as const, operator }),
  ),
)
