/** Eliminating r or x from Cr + Ax = b, Aᴴr = τRx gives two systems with one solution and different conditioning. */
import * as Option from "fp-ts/lib/Option.js"
import { Op } from "../../src/index.ts"
import { atMost, fail, type Law } from "../law.ts"
import { extremes } from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import { sizeOf } from "../shape.ts"
import { quadraticLaw } from "./minimizer.ts"
import { fully, type Solve, type SolverOptions, subjectOf } from "./subject.ts"

/** Bᴴ·inner⁻¹·B + outer, built with the library's algebra. */
const complement = (B: Op.Operator, inner: Op.Operator, outer: Op.Operator): M.Matrix => {
  const inverse = Option.toUndefined(Op.inverse(inner)) ?? fail(`the positive definite ${inner} has no inverse`)
  return M.fromVec(Op.toDense(Op.add(Op.compose(Op.adjoint(B), inverse, B), outer)), sizeOf(B.domain))
}

const boundsLaw = (system: "primal" | "dual"): Law =>
  quadraticLaw(
    `the condition number of the ${system} system lies within its bounds`,
    async ({ A, C, R, tau }, reference) => {
      const [r, c, sigma] = [extremes(R.matrix), extremes(C.matrix), extremes(A.matrix).most]
      const penalty = Op.scale(R.operator, tau)
      const { least, most } = extremes(
        system === "primal"
          ? complement(A.operator, C.operator, penalty)
          : complement(Op.adjoint(A.operator), penalty, C.operator),
      )
      const [d, top] = [tau * r.least * c.least, tau * (system === "primal" ? r.most * c.least : r.least * c.most)]
      const slack = 1 + 2 * reference.uncertainty(Number.EPSILON)
      atMost("κ", most / least, (slack * (top + sigma ** 2)) / d)
      atMost("the lower bound on κ", top / (d + sigma ** 2), (slack * most) / least)
    },
  )

/** The laws that tie a method on the system in x, such as GCGLS, to one on the system in r, such as GCGME. */
export const schurComplements = (primal: Solve, dual: Solve, settings: SolverOptions = {}): ReadonlyArray<Law> => {
  const [first, second] = [primal, dual].map((solve) => subjectOf(solve, settings))
  return [
    quadraticLaw("both methods give one answer", async ({ problem }, reference) => {
      const [one, other] = [await first.run(problem, fully(first)), await second.run(problem, fully(second))]
      const allowed = 2 * (reference.uncertainty(first.epsilon) + first.accuracy) * reference.size
      atMost("the distance between the answers", reference.distance(one.x, other.x), allowed)
    }),
    boundsLaw("primal"),
    boundsLaw("dual"),
  ]
}
