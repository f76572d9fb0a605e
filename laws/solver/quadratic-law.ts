/** Laws over random quadratic problems, which a solver that stays at zero must not pass. */
import { asyncLaw, atMost, countIf, type Law } from "../law.ts"
import * as M from "../oracle/matrix.ts"
import { type Quadratic, quadraticProblems } from "./problems.ts"
import { type Reference, referenceOf } from "./reference.ts"
import { fully, type Subject } from "./subject.ts"

/** How far from x* a finished solve may end. */
export const allowedError = ({ epsilon, accuracy }: Subject, reference: Reference): number =>
  (reference.uncertainty(epsilon) + accuracy) * reference.size

export const checkSolved = (when: string, x: M.Matrix, subject: Subject, reference: Reference): void =>
  atMost(
    `${when}, the distance from the dense solution`,
    reference.distance(x, reference.x),
    allowedError(subject, reference),
  )

/**
 * `holds` gets a subject that is watched. Zero scales, repeats and never gets worse, so a solver that gave nothing else
 * must then show that it can solve the problem. A problem that zero solves is tried, but not counted.
 */
export const quadraticLaw = (
  name: string,
  subject: Subject,
  holds: (run: Subject["run"], made: Quadratic, reference: Reference) => Promise<void>,
): Law =>
  asyncLaw(name, quadraticProblems, async (made) => {
    const reference = referenceOf(made)
    let moved = false
    const watched: Subject["run"] = async (problem, options) => {
      const found = await subject.run(problem, options)
      moved ||= M.norm(found.x) > 0
      return found
    }
    await holds(watched, made, reference)
    if (!moved) {
      const { x } = await subject.run(made.problem, fully(subject))
      checkSolved("it gave only x = 0, and run to the end", x, subject, reference)
    }
    countIf(M.energy(reference.primal.matrix, reference.x) > allowedError(subject, reference))
  })
