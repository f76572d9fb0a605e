/** Two expressions for one map. `Op.Eq` compares how operators are written; this compares what they do. */
import fc from "fast-check"
import { Op, Vec } from "../src/index.ts"
import { probes } from "./arbitrary/probe.ts"
import { atMost, fail, type Law, law, lazy } from "./law.ts"
import * as M from "./oracle/matrix.ts"
import { sameShape } from "./shape.ts"
import { type OperatorOptions, toleranceOf } from "./tolerance.ts"

/**
 * A and B have the same shapes, and they and their adjoints agree on real and complex vectors. The error allowed is
 * relative to the larger of ‖A‖ and ‖B‖.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 * import { Laws } from "schur/laws"
 *
 * const [D, L] = [Op.difference([8]), Op.laplacian([8])]
 * const failures = await Laws.check(Laws.equal(Op.gram(D), L), { seed: 1 })
 * console.log(failures.map(({ law }) => law).join(", ")) // => Ax = Bx, Aᴴy = Bᴴy
 * ```
 */
export const equal = (A: Op.Operator, B: Op.Operator, options: OperatorOptions = {}): ReadonlyArray<Law> => {
  const mirrors = [Op.adjoint(A), Op.adjoint(B)]
  const { error } = toleranceOf([A, B], options)
  const subject = `A = ${A} and B = ${B}`

  const checkShapes = (): void => {
    if (!sameShape(A.domain, B.domain) || !sameShape(A.codomain, B.codomain))
      fail(`A maps [${A.domain}] to [${A.codomain}], but B maps [${B.domain}] to [${B.codomain}]`)
  }

  const agree = (name: string, what: string, [left, right]: ReadonlyArray<Op.Operator>): Law => {
    const compare = (label: string, x: Vec.Vec): void => {
      const defect = M.distance(M.fromVec(Op.apply(left, x)), M.fromVec(Op.apply(right, x)))
      atMost(label, defect, error() * M.norm(M.fromVec(x)))
    }
    // A few probes may all be sparse, or all real. Noise of both kinds reaches every entry, however few runs there are.
    const onNoise = lazy(() => {
      for (const complex of [false, true])
        compare(`on ${complex ? "complex" : "real"} noise, ${what}`, Vec.random(left.domain, { seed: 1, complex }))
    })
    return law(
      name,
      probes(left.domain),
      ({ vector }) => {
        checkShapes()
        compare(what, vector)
        onNoise()
      },
      subject,
    )
  }

  return [
    law("A and B have the same shapes", fc.constant("the shapes"), checkShapes, subject),
    agree("Ax = Bx", "‖Ax − Bx‖", [A, B]),
    agree("Aᴴy = Bᴴy", "‖Aᴴy − Bᴴy‖", mirrors),
  ]
}
