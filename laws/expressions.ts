/** Whatever the library says or computes of a random tree, the dense oracle must confirm. */
import * as Option from "fp-ts/lib/Option.js"
import { Op, Vec } from "../src/index.ts"
import * as E from "./expression/expression.ts"
import { expressions as trees } from "./expression/tree.ts"
import { atMost, brief, countIf, fail, type Law, law } from "./law.ts"
import * as M from "./oracle/matrix.ts"
import { sameShape } from "./shape.ts"
import { checkClaims, leastGain } from "./structure.ts"

/** Compares the whole matrix, then a complex vector, since a real operator runs other code on one. */
export const checkMatches = (what: string, { operator, matrix, error }: E.Expression): void => {
  const dense = Op.toDense(operator)
  if (!sameShape(dense.shape, [matrix.rows, matrix.columns]))
    fail(`${what} is ${dense.shape.join("×")}, not ${matrix.rows}×${matrix.columns}`)
  const defect = M.distance(M.fromVec(dense, matrix.columns), matrix)
  atMost(`the distance of ${what} from its matrix`, defect, error() * Math.sqrt(matrix.columns))

  const x = Vec.random(operator.domain, { seed: 1, complex: true })
  const [found, expected] = [M.fromVec(Op.apply(operator, x)), M.multiply(matrix, M.fromVec(x))]
  atMost(`the error of ${what} on a complex vector`, M.distance(found, expected), error() * M.norm(M.fromVec(x)))
}

/** A singular value within rounding of zero refutes a claim of full rank, unless the parts are that ill-conditioned. */
const checkRank = (claim: string, A: E.Expression): void => {
  const least = leastGain(A.matrix)
  if (least <= A.error() / 4 && A.floor() >= 1e4 * A.error())
    fail(`it is said to ${claim}, but its least singular value is ${brief(least)}`)
}

/** The laws of the library's own operators, on random trees over every leaf and combinator. */
export const expressions = (options: { readonly depth?: number } = {}): ReadonlyArray<Law> => {
  const all = trees({ ...options, extreme: true })
  return [
    law("an expression and its adjoint equal their matrices", all, (A) => {
      checkMatches("A", A)
      checkMatches("Aᴴ", E.adjoint(A))
    }),
    law("the fast AᴴA is AᴴA", all, (A) => checkMatches("AᴴA", E.gram(A))),
    law("the inferred structure is true", all, (A) => {
      const claims = Op.structure(A.operator)
      checkClaims(claims, A.matrix, A.error())
      if (claims.injective || claims.positiveDefinite) checkRank("be injective", A)
      else if (claims.surjective) checkRank("be surjective", E.adjoint(A))
      countIf(Object.values(claims).includes(true))
    }),
    law("an inverse is exact, and a singular operator has none", all, (A) => {
      const inverse = E.inverse(A)
      if (inverse) {
        checkMatches("A⁻¹", inverse)
        checkMatches("A⁻ᴴ", E.adjoint(inverse))
      } else if (Option.isSome(Op.inverse(A.operator))) checkRank("have an inverse", A)
      else if (Op.structure(A.operator).unitary) fail("it is said to be unitary, but to have no inverse")
    }),
  ]
}
