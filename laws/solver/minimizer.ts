/** What any solver of quadratic problems must do, by whatever method. */
import { Vec } from "../../src/index.ts"
import { asyncLaw, atMost, type Law } from "../law.ts"
import * as M from "../oracle/matrix.ts"
import { type Quadratic, quadraticProblems } from "./problems.ts"
import { type Reference, referenceOf } from "./reference.ts"
import { fully, type Solve, type SolverOptions, steps, subjectOf } from "./subject.ts"

export const quadraticLaw = (name: string, holds: (made: Quadratic, reference: Reference) => Promise<void>): Law =>
  asyncLaw(name, quadraticProblems, async (made) => holds(made, referenceOf(made)))

/** The laws of a solver of min ½‖Ax − b‖²_{C⁻¹} + ½τxᴴRx. */
export const solver = (solve: Solve, settings: SolverOptions = {}): ReadonlyArray<Law> => {
  const subject = subjectOf(solve, settings)
  const { run, epsilon, accuracy } = subject
  const checkSolved = (what: string, x: M.Matrix, reference: Reference): void =>
    atMost(
      `${what}, the distance from the dense solution`,
      reference.distance(x, reference.x),
      (reference.uncertainty(epsilon) + accuracy) * reference.size,
    )

  return [
    quadraticLaw("it finds the minimizer", async ({ problem }, reference) =>
      checkSolved("at the end", (await run(problem, fully(subject))).x, reference),
    ),
    quadraticLaw("a starting image does not change the answer", async ({ problem, A }, reference) => {
      const noise = M.fromVec(Vec.random(problem.A.domain, { seed: 1 }))
      const start = M.scale(noise, reference.size / reference.distance(noise, M.zeros(A.matrix.columns, 1)))
      const x0 = M.toVec(start, problem.A.domain)
      checkSolved("from a random start", (await run(problem, { ...fully(subject), x0 })).x, reference)
    }),
    quadraticLaw("scaling the data scales the answer", async ({ problem }, reference) => {
      // The default tolerance is what must not depend on units. Powers of two leave the rounding as it was.
      const { x } = await run(problem)
      for (const factor of epsilon > Number.EPSILON ? [2 ** -10, 2 ** 10] : [2 ** -40, 2 ** 40]) {
        const scaled = await run({ ...problem, b: Vec.scale(problem.b, factor) })
        const defect = reference.distance(M.scale(scaled.x, 1 / factor), x)
        atMost(
          `with b times ${factor}, the change in x over that factor`,
          defect,
          (reference.uncertainty(epsilon) + accuracy) * reference.size,
        )
      }
      atMost("with b = 0, ‖x‖", M.norm((await run({ ...problem, b: Vec.scale(problem.b, 0) })).x), 0)
    }),
    quadraticLaw("the objective is J(x), and the gap bounds J(x) − J*", async ({ problem }, reference) => {
      for (const count of [1, 2, 5]) {
        const { x, objective, gap } = await run(problem, steps(count))
        const truth = reference.objective(x)
        const noise = reference.uncertainty(epsilon) * (reference.size ** 2 + truth)
        if (objective !== undefined)
          atMost(`after ${count} steps, |objective − J(x)|`, Math.abs(objective - truth), noise)
        if (gap !== undefined) atMost(`after ${count} steps, J(x) − J* − gap`, truth - reference.least - gap, noise)
      }
    }),
    quadraticLaw("solving changes nothing, and gives the same bits again", async ({ problem, b }) => {
      const [first, second] = [await run(problem, steps(3)), await run(problem, steps(3))]
      atMost("the difference between two runs", M.distance(first.x, second.x), 0)
      atMost("the change in b", M.distance(M.fromVec(problem.b), b), 0)
    }),
  ]
}
