/** The claims of one operator's structure: by probes at any size, and on the whole matrix where that is small. */
import fc from "fast-check"
import { Op } from "../src/index.ts"
import { probes } from "./arbitrary/probe.ts"
import { atMost, brief, fail, type Law, law, lazy } from "./law.ts"
import * as Z from "./oracle/complex.ts"
import * as M from "./oracle/matrix.ts"
import { lowestDirection, times } from "./probing.ts"
import { rounding } from "./rounding.ts"
import { range, sizeOf } from "./shape.ts"
import { checkClaims, leastGain } from "./structure.ts"

const MAX_DENSE_SIZE = 128

/** Columns of length 1, so that units that differ between entries are not taken for a lack of rank. */
const balanced = (A: M.Matrix): M.Matrix => {
  const lengths = range(A.columns).map((column) => M.norm(M.tabulate(A.rows, 1, (row) => M.at(A, row, column))))
  return M.multiply(A, M.diagonal(M.tabulate(A.columns, 1, (k) => 1 / (lengths[k] || 1))))
}

const checkMatrix = (A: Op.Operator, claims: Op.Structure, error: number): void => {
  const matrix = M.fromVec(Op.toDense(A), sizeOf(A.domain))
  checkClaims(claims, matrix, error)
  if (!claims.injective && !claims.surjective) return
  const least = leastGain(balanced(claims.injective ? matrix : M.adjoint(matrix)))
  if (least <= rounding(matrix.re.length) / 4)
    fail(`it is said to have full rank, but its least singular value is ${brief(least)} of its columns' norm`)
}

export const declarations = (
  A: Op.Operator,
  claims: Op.Structure,
  norm: () => number,
  error: () => number,
): ReadonlyArray<Law> => {
  const mirror = Op.adjoint(A)
  const claim = (
    property: keyof Op.Structure,
    on: Op.Operator,
    holds: (x: M.Matrix, image: M.Matrix, allowed: number) => void,
  ): Array<Law> => {
    const probed = law(
      `A is ${property}, as it claims`,
      probes(on.domain),
      ({ vector }) => {
        const x = M.fromVec(vector)
        holds(x, times(on, x), 2 * error() * M.norm(x))
      },
      A,
    )
    return claims[property] ? [probed] : []
  }

  const undone =
    (what: string, by: Op.Operator) =>
    (x: M.Matrix, image: M.Matrix, allowed: number): void =>
      atMost(what, M.distance(times(by, image), x), allowed)
  const nonzero = (x: M.Matrix, image: M.Matrix): void => {
    if (M.norm(x) > 0 && M.norm(image) === 0) fail("a vector that is not zero is mapped to zero")
  }
  const conjugate = (x: M.Matrix): M.Matrix => ({ ...x, im: x.im.map((im) => -im) })
  // A matrix that commutes with a diagonal of distinct entries is diagonal.
  const twist = (x: M.Matrix): M.Matrix => M.tabulate(x.rows, 1, (k) => Z.multiply(M.at(x, k), Z.polar(1, k)))
  const lowest = lazy(() => {
    const x = lowestDirection(A, norm())
    return M.dot(x, times(A, x)).re
  })
  const whole = lazy(() => checkMatrix(A, claims, error()))
  const small = Math.max(sizeOf(A.domain), sizeOf(A.codomain)) <= MAX_DENSE_SIZE

  return [
    ...claim("real", A, (x, image, allowed) =>
      atMost("‖Ax̄ − conj(Ax)‖", M.distance(times(A, conjugate(x)), conjugate(image)), allowed),
    ),
    ...claim("diagonal", A, (x, image, allowed) =>
      atMost("‖ADx − DAx‖ for a diagonal D", M.distance(times(A, twist(x)), twist(image)), allowed),
    ),
    ...claim("hermitian", A, (x, image, allowed) => {
      const y = twist(x)
      atMost("|⟨Ax, y⟩ − ⟨x, Ay⟩|", Z.abs(Z.subtract(M.dot(y, image), M.dot(times(A, y), x))), allowed * M.norm(x))
    }),
    ...claim("positiveSemidefinite", A, (x, image, allowed) => {
      atMost("−xᴴAx", -M.dot(x, image).re, allowed * M.norm(x))
      atMost("−λ, for the least eigenvalue found,", -lowest(), 2 * error())
    }),
    ...claim("isometry", A, undone("‖AᴴAx − x‖", mirror)),
    ...claim("coisometry", mirror, undone("‖AAᴴy − y‖", A)),
    ...claim("injective", A, nonzero),
    ...claim("surjective", mirror, nonzero),
    ...(small
      ? [law("the matrix of A has the structure that A claims", fc.constant("the whole matrix"), whole, A)]
      : []),
  ]
}
