/** Cheap estimates of diagonals that follow the units of each unknown exactly: scaling a column scales its entry alone. */
import { Sum } from "../../operator/algebra/add.ts"
import { Product } from "../../operator/algebra/compose.ts"
import { diagonalValues } from "../../operator/algebra/diagonal.ts"
import { gram } from "../../operator/algebra/gram.ts"
import { Reshape } from "../../operator/algebra/identity.ts"
import { Scaled } from "../../operator/algebra/scale.ts"
import { compile } from "../../operator/core/compile.ts"
import { childrenOf, leavesOf } from "../../operator/core/leaves.ts"
import { matrixOf } from "../../operator/core/matrix.ts"
import { columnsOf, type Operator, rowsOf } from "../../operator/core/operator.ts"
import { simplify, structureOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { type Plan, using } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { emitRow } from "../../runtime/matrix/sparse-matrix.ts"
import { add, broadcast, multiply, scalar, scale } from "../../vector/arithmetic.ts"
import { mean } from "../../vector/statistics.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { meanDiagonal } from "./diagonals.ts"
import { randomize, rangeOf } from "./lanczos.ts"

/** An entry is then seldom off by more than a factor of 3, and sizes matter only by their order. */
const PROBES = 6
/** The estimated lengths of many equal columns spread over a factor of about 20 by chance. */
const UNEVEN = 32
/** That of the uniform entries of `randomize`. */
const VARIANCE = 1 / 12

const squared = ({ shape, re, im }: Vec): Vec => {
  const squares = allocate(re.length)
  for (let i = 0; i < re.length; i++) squares[i] = re[i] * re[i] + (im ? im[i] * im[i] : 0)
  return new Vec(shape, squares)
}

const probed = (parent: Plan, A: Operator, weights: Vec): Work<Vec> =>
  using(parent.withComplex(!structureOf(A).real).branch(), function* (plan) {
    const [run, probe, image] = [
      yield* compile(parent.withComplex(plan.complex), A, true),
      plan.vector(rowsOf(A)),
      plan.vector(columnsOf(A)),
    ]
    const uniform = weights.re.length === 1
    const gains = uniform ? undefined : plan.constant({ re: broadcast(weights, A.codomain).re.map(Math.sqrt) })
    const sums = allocate(image.length)
    for (let seed = 0; seed < PROBES; seed++) {
      randomize(plan, probe, seed)
      if (gains) blas.multiply(plan, probe, gains, probe)
      run(probe, image)
      for (const plane of blas.planesOf(image)) {
        const values = plan.reals(image[plane], image.length)
        for (let i = 0; i < sums.length; i++) sums[i] += values[i] * values[i]
      }
      yield
    }
    const count = PROBES * blas.planesOf(probe).length
    return scale(new Vec(A.domain, sums), (uniform ? weights.re[0] : 1) / (count * VARIANCE))
  })

/** Also as one factor of a Kronecker product with identities, as for several coils. */
const actsAlikeEverywhere = (A: Operator): boolean =>
  A._tag === "kron"
    ? childrenOf(A).every((part) => part instanceof Reshape || part.traits.shiftInvariant)
    : A.traits.shiftInvariant === true

/** About the diagonal of Aᴴ·diag(weights)·A, in a shape that broadcasts to A's domain. */
export function* columnSquares(plan: Plan, A: Operator, weights: Vec): Work<Vec> {
  if (A instanceof Product) {
    for (const factor of A.parts) weights = yield* columnSquares(plan, factor, weights)
    return weights
  }
  if (A instanceof Scaled) return multiply(yield* columnSquares(plan, A.of, weights), squared(A.factor))
  const [uniform, { diagonal, isometry }] = [weights.re.length === 1, structureOf(A)]
  if (uniform) weights = scalar(weights.re[0])
  const bound = A.diagonalBound?.(weights)
  if (bound) return bound
  if (A instanceof Reshape) return uniform ? weights : new Vec(A.domain, broadcast(weights, A.codomain).re)
  if (isometry) return diagonal ? weights : scalar(mean(weights.re))
  const values = diagonalValues(simplify(A))
  if (values) return multiply(weights, squared(values))
  if (actsAlikeEverywhere(A)) return scalar(mean(weights.re) * (yield* meanDiagonal(plan, gram(A))))
  const exact = uniform ? diagonalValues(simplify(gram(A))) : undefined
  return exact ? multiply(exact, weights) : yield* probed(plan, A, weights)
}

/** About the diagonal of a positive semidefinite M, in a shape that broadcasts to its domain. */
export function* diagonalSizes(plan: Plan, given: Operator): Work<Vec> {
  const M = simplify(given)
  const values = diagonalValues(M)
  if (values) return new Vec(values.shape, values.re)
  if (M instanceof Scaled && M.of.structure.positiveSemidefinite)
    return scale(yield* diagonalSizes(plan, M.of), M.factor.re[0])
  if (M instanceof Sum && M.structure.positiveSemidefinite)
    return (yield* each(M.parts, (part) => diagonalSizes(plan, part))).reduce(add)
  if (M instanceof Product && M.structure.positiveSemidefinite) {
    // The structure knows a product to be positive only as Bᴴ·middle·B.
    const half = M.parts.length >> 1
    const middle = M.parts.length % 2 ? yield* diagonalSizes(plan, M.parts[half]) : scalar(1)
    return yield* columnSquares(plan, new Product(M.parts.slice(-half)), middle)
  }
  const matrix = leavesOf(M).some(({ traits }) => traits.stored) ? yield* matrixOf(M) : undefined
  if (!matrix) return scalar(Math.max(0, yield* meanDiagonal(plan, M)))
  const entries = allocate(matrix.rows)
  for (let row = 0; row < matrix.rows; row++)
    emitRow(matrix, row, (column, re) => column === row && (entries[row] = Math.max(0, re)))
  return new Vec(M.domain, entries)
}

/** Powers of two by which lines of these squared lengths come out about equally long, unless they are already. */
export const evenOut = ({ shape, re }: Vec): Vec | undefined => {
  const { smallest, largest } = rangeOf(re.filter((size) => size > 0))
  if (!(largest > UNEVEN ** 2 * smallest)) return undefined
  return new Vec(
    shape,
    re.map((size) => 2 ** Math.round(Math.log2(largest / (size || largest)) / 2)),
  )
}
