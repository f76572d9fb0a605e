/** Eliminating r or x from Cr + Ax = b, Aᴴr = τRx gives two systems with one solution and different conditioning. */
import * as Option from "fp-ts/lib/Option.js"
import { Op } from "../../src/index.ts"
import { asyncLaw, atMost, fail, type Law } from "../law.ts"
import { extremes, inverse } from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import { sizeOf } from "../shape.ts"
import { quadraticProblems } from "./problems.ts"
import { allowedError, quadraticLaw } from "./quadratic-law.ts"
import { referenceOf } from "./reference.ts"
import { fully, type Solve, type SolverOptions, type Subject, subjectOf } from "./subject.ts"

/** Bᴴ·inner⁻¹·B + outer, built with the library's algebra. */
const complement = (B: Op.Operator, inner: Op.Operator, outer: Op.Operator): M.Matrix => {
  const inverted = Option.toUndefined(Op.inverse(inner)) ?? fail(`the positive definite ${inner} has no inverse`)
  return M.fromVec(Op.toDense(Op.add(Op.compose(Op.adjoint(B), inverted, B), outer)), sizeOf(B.domain))
}

/** A law of the two systems themselves, in which no solver takes part. */
const boundsLaw = (system: "primal" | "dual"): Law =>
  asyncLaw(`the condition number of the ${system} system lies within its bounds`, quadraticProblems, async (made) => {
    const { A, C, R, tau } = made
    const [r, c, sigma] = [extremes(R.matrix), extremes(C.matrix), extremes(A.matrix).most]
    const penalty = Op.scale(R.operator, tau)
    const { least, most } = extremes(
      system === "primal"
        ? complement(A.operator, C.operator, penalty)
        : complement(Op.adjoint(A.operator), penalty, C.operator),
    )
    const [d, top] = [tau * r.least * c.least, tau * (system === "primal" ? r.most * c.least : r.least * c.most)]
    const slack = 1 + 2 * referenceOf(made).uncertainty(Number.EPSILON)
    atMost("κ", most / least, (slack * (top + sigma ** 2)) / d)
    atMost("the lower bound on κ", top / (d + sigma ** 2), (slack * most) / least)
  })

/**
 * A solver gives only x, so r is the one that makes Cr + Ax = b true. What is then left of Aᴴr = τRx is measured in the
 * norm of (AᴴC⁻¹A + τR)⁻¹, which has the units of ‖b‖_{C⁻¹} whatever those of x are.
 */
const optimalityLaw = (system: "primal" | "dual", subject: Subject): Law =>
  quadraticLaw(
    `the ${system} answer satisfies Cr + Ax = b and Aᴴr = τRx`,
    subject,
    async (run, { problem, A, C, R, b, tau }, reference) => {
      const { x } = await run(problem, fully(subject))
      const r = M.multiply(inverse(C.matrix), M.add(b, M.multiply(A.matrix, x), -1))
      const s = M.add(M.multiply(M.adjoint(A.matrix), r), M.multiply(R.matrix, x), -tau)
      const defect = M.energy(inverse(reference.primal.matrix), s)
      atMost("with r = C⁻¹(b − Ax), the size of Aᴴr − τRx", defect, allowedError(subject, reference))
    },
  )

/** The laws that tie a method on the system in x, such as GCGLS, to one on the system in r, such as GCGME. */
export const schurComplements = (primal: Solve, dual: Solve, settings: SolverOptions = {}): ReadonlyArray<Law> => {
  const [first, second] = [primal, dual].map((solve) => subjectOf(solve, settings))
  return [
    quadraticLaw("both methods give one answer", first, async (run, { problem }, reference) => {
      const [one, other] = [await run(problem, fully(first)), await second.run(problem, fully(second))]
      atMost("the distance between the answers", reference.distance(one.x, other.x), 2 * allowedError(first, reference))
    }),
    boundsLaw("primal"),
    boundsLaw("dual"),
    optimalityLaw("primal", first),
    optimalityLaw("dual", second),
  ]
}
