/** What the status "converged" must mean. */
import fc from "fast-check"
import { BreakdownError, MissingInverseError, UnsupportedError } from "../../src/index.ts"
import { asyncLaw, atMost, fail, type Law } from "../law.ts"
import * as M from "../oracle/matrix.ts"
import { range } from "../shape.ts"
import { type Planted, plantedProblems, type Trouble, troubles } from "./planted.ts"
import { type Solve, type SolverOptions, subjectOf } from "./subject.ts"

/** Errors by which a solver declines a problem or gives up. Any other is a fault. */
const HONEST = [UnsupportedError, MissingInverseError, BreakdownError]

const ROUNDINGS = 16

const shown = (values: fc.Arbitrary<Trouble>): fc.Arbitrary<Trouble> =>
  values.map((trouble) => ({
    ...trouble,
    toString: () =>
      `a planted problem (${Object.entries(trouble)
        .map(([key, value]) => `${key} ${value}`)
        .join(", ")})`,
  }))

/**
 * The laws of a solver that gives a `status`: with its default settings, "converged" is true, and it is said at least
 * of a plain problem. `accuracy` is here the share of J that a claim may leave: 1e-3 unless given.
 */
export const convergence = (solve: Solve, settings: SolverOptions = {}): ReadonlyArray<Law> => {
  const { accuracy = 1e-3 } = settings
  const { run, epsilon } = subjectOf(solve, settings)

  /** Whether the solver claims to have converged. A false claim fails the law. */
  const claims = async ({ name, problem, minimizer, nonNegative, objective, floor }: Planted): Promise<boolean> => {
    const answer = await run(problem).catch((error: unknown) => {
      if (!HONEST.some((kind) => error instanceof kind)) throw error
      return undefined
    })
    if (answer?.status !== "converged") return false
    const x = range(minimizer.length).map((k) => M.at(answer.x, k).re)
    if (nonNegative) atMost(`with ${name}, the most by which x is negative`, -Math.min(...x), 0)
    const least = objective(minimizer)
    const allowed = accuracy * least + floor(ROUNDINGS * epsilon)
    atMost(`with ${name} it says "converged", and J(x) − J*`, objective(x) - least, allowed)
    return true
  }

  const countClaims = async (trouble: Trouble): Promise<number> => {
    let count = 0
    for (const planted of plantedProblems(trouble)) if (await claims(planted)) count++
    return count
  }

  const plain = troubles.map((trouble): Trouble => ({
    ...trouble,
    flaw: "graded",
    decades: 0,
    wide: false,
    misfit: -1,
  }))
  return [
    asyncLaw("a claim of convergence is true", shown(troubles), async (trouble) => void (await countClaims(trouble))),
    // Without this, a solver that refuses everything or never claims would pass.
    asyncLaw("it converges on a plain problem", shown(plain), async (trouble) => {
      if ((await countClaims(trouble)) === 0)
        fail('A has orthonormal columns, yet it never gives the status "converged"')
    }),
  ]
}
