/** What any solver of quadratic problems must do, by whatever method. */
import { Vec } from "../../src/index.ts"
import { atMost, type Law } from "../law.ts"
import * as M from "../oracle/matrix.ts"
import { allowedError, checkSolved, quadraticLaw } from "./quadratic-law.ts"
import { checkSteps, fully, type Solve, type SolverOptions, steps, subjectOf } from "./subject.ts"

/** The laws of a solver of min ½‖Ax − b‖²_{C⁻¹} + ½τxᴴRx. */
export const solver = (solve: Solve, settings: SolverOptions = {}): ReadonlyArray<Law> => {
  const subject = subjectOf(solve, settings)
  const { epsilon } = subject
  return [
    quadraticLaw("it finds the minimizer", subject, async (run, { problem }, reference) =>
      checkSolved("at the end", (await run(problem, fully(subject))).x, subject, reference),
    ),
    quadraticLaw("a starting image does not change the answer", subject, async (run, { problem, A }, reference) => {
      const noise = M.fromVec(Vec.random(problem.A.domain, { seed: 1 }))
      const start = M.scale(noise, reference.size / reference.distance(noise, M.zeros(A.matrix.columns, 1)))
      const x0 = M.toVec(start, problem.A.domain)
      checkSolved("from a random start", (await run(problem, { ...fully(subject), x0 })).x, subject, reference)
    }),
    quadraticLaw("scaling the data scales the answer", subject, async (run, { problem }, reference) => {
      // The default tolerance is what must not depend on units. Powers of two leave the rounding as it was.
      const { x } = await run(problem)
      for (const factor of epsilon > Number.EPSILON ? [2 ** -10, 2 ** 10] : [2 ** -40, 2 ** 40]) {
        const scaled = await run({ ...problem, b: Vec.scale(problem.b, factor) })
        const defect = reference.distance(M.scale(scaled.x, 1 / factor), x)
        atMost(`with b times ${factor}, the change in x over that factor`, defect, allowedError(subject, reference))
      }
      atMost("with b = 0, ‖x‖", M.norm((await run({ ...problem, b: Vec.scale(problem.b, 0) })).x), 0)
    }),
    quadraticLaw(
      "the objective is J(x), and the gap bounds J(x) − J*",
      subject,
      async (run, { problem }, reference) => {
        for (const count of [1, 2, 5]) {
          const { x, objective, gap } = await run(problem, steps(count))
          const truth = reference.objective(x)
          const noise = reference.uncertainty(epsilon) * (reference.size ** 2 + truth)
          if (objective !== undefined)
            atMost(`after ${count} steps, |objective − J(x)|`, Math.abs(objective - truth), noise)
          if (gap !== undefined) atMost(`after ${count} steps, J(x) − J* − gap`, truth - reference.least - gap, noise)
        }
      },
    ),
    quadraticLaw("solving changes nothing, and gives the same bits again", subject, async (run, { problem, b }) => {
      const [first, second] = [await run(problem, steps(3)), await run(problem, steps(3))]
      atMost("the difference between two runs", M.distance(first.x, second.x), 0)
      atMost("the change in b", M.distance(M.fromVec(problem.b), b), 0)
    }),
    quadraticLaw("it reports its steps and its status truly", subject, async (run, { problem }, reference) => {
      for (const count of [1, 3]) {
        const found = await run(problem, steps(count))
        checkSteps(found, count)
        if (found.status === "converged")
          checkSolved(`it says "converged" at tolerance 0, and after ${count} steps`, found.x, subject, reference)
      }
    }),
  ]
}
