/** What makes a method conjugate gradients, on either Schur complement. */
import type { Solver } from "../../src/index.ts"
import { atMost, countIf, fail, type Law } from "../law.ts"
import * as Factor from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import { quadraticLaw } from "./quadratic-law.ts"
import type { Reference, System } from "./reference.ts"
import { type Solve, type SolverOptions, steps, type Subject, subjectOf } from "./subject.ts"

const STEPS = 8

/**
 * The minimizer over each Krylov space, by projection on an orthonormal basis. A new direction that is small before it
 * is normalized magnifies every earlier rounding error by as much; `growth` is the product of those factors.
 */
function* minimizers(system: System): Generator<{ readonly x: M.Matrix; readonly growth: number }> {
  const { matrix, rhs, toImage } = system
  const basis: Array<M.Matrix> = []
  let [next, size, growth] = [rhs, system.rhsNorm, 1]
  while (basis.length < Math.min(STEPS, matrix.rows) && M.norm(next) > 0) {
    growth *= size / M.norm(next)
    basis.push(M.scale(next, 1 / M.norm(next)))
    const V = basis.reduce((left, right) => M.join(left, right, false, true))
    const projected = Factor.inverse(M.multiply(M.adjoint(V), matrix, V))
    yield { x: M.multiply(toImage, V, projected, M.adjoint(V), rhs), growth }
    ;[next, size] = [Factor.orthogonalized(M.multiply(matrix, basis.at(-1)!), basis), system.norm]
  }
}

/**
 * The laws of unpreconditioned CG from a zero start: on the system in x ("primal", as GCGLS) or on that in r ("dual",
 * as GCGME). The error is ‖r − r*‖²_C + τ‖x − x*‖²_R; a dual method shows its r only through `gap`, so it must report that.
 */
export const conjugateGradient = (
  solve: Solve,
  settings: SolverOptions & { readonly system: "primal" | "dual" },
): ReadonlyArray<Law> => {
  const subject = subjectOf(solve, settings)
  const { epsilon } = subject
  const { system } = settings

  /** The error after 0, 1, … steps, and how much of it may be rounding. It is 2(J(x) − J*), or 2(J* − D(r)). */
  const errorsOf = async (
    run: Subject["run"],
    problem: Solver.Problem,
    reference: Reference,
  ): Promise<{ errors: Array<number>; noise: number }> => {
    const { least, size } = reference
    const errors = [system === "primal" ? size ** 2 - 2 * least : 2 * least]
    let largest = size ** 2
    for (let count = 1; count <= STEPS; count++) {
      const { x, gap } = await run(problem, steps(count))
      const objective = reference.objective(x)
      largest = Math.max(largest, objective)
      errors.push(
        2 * (system === "primal" ? objective - least : least - objective + (gap ?? fail("it reports no gap"))),
      )
    }
    const noise = reference.uncertainty(epsilon) * largest
    // A gap that is too small makes the error negative, and so below any bound.
    if (system === "dual") atMost("J(x) − J* − gap", -Math.min(...errors) / 2, noise)
    return { errors, noise }
  }

  return [
    quadraticLaw(
      "each iterate is the minimizer over its Krylov space",
      subject,
      async (run, { problem }, reference) => {
        let count = 0
        for (const { x, growth } of minimizers(reference[system])) {
          const uncertainty = growth * reference.uncertainty(epsilon)
          if (!(uncertainty < 0.1)) break
          const found = await run(problem, steps(++count))
          const size = reference.size + reference.distance(x, reference.x)
          atMost(
            `after ${count} steps, the distance from that minimizer`,
            reference.distance(found.x, x),
            uncertainty * size,
          )
        }
        countIf(count > 0)
      },
    ),
    quadraticLaw("the error never grows", subject, async (run, { problem }, reference) => {
      const { errors, noise } = await errorsOf(run, problem, reference)
      errors
        .slice(1)
        .forEach((error, k) => atMost(`the growth of the error in step ${k + 1}`, error - errors[k], noise))
    }),
    quadraticLaw("the error obeys the √κ bound", subject, async (run, { problem }, reference) => {
      const { errors, noise } = await errorsOf(run, problem, reference)
      const { least, most } = Factor.extremes(reference[system].matrix)
      const root = Math.sqrt(most / least)
      errors.forEach((error, k) =>
        atMost(`the error after ${k} steps`, error, (2 * ((root - 1) / (root + 1)) ** k) ** 2 * errors[0] + 4 * noise),
      )
    }),
  ]
}
