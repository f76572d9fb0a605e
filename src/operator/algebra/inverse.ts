import type { Option } from "effect/Option"
import { invertDense } from "../../runtime/matrix/lu.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import { finish, type Work } from "../../runtime/machine/work.ts"
import { abs, largestPart } from "../../vector/arithmetic.ts"
import { Vec } from "../../vector/vec.ts"
import { adjoint } from "./adjoint.ts"
import { choleskyInverse } from "./cholesky.ts"
import { compose } from "./compose.ts"
import { Dense } from "./dense.ts"
import { inverseDiagonal } from "./diagonal.ts"
import { type Formula, postfix } from "../core/formula.ts"
import { reshape } from "./identity.ts"
import { matrixOf } from "../core/matrix.ts"
import { checkOperator, columnsOf, Operator, rowsOf, type Spectrum } from "../core/operator.ts"
import { simplify, structureOf } from "../core/simplify.ts"
import type { Structure } from "../core/structure.ts"
import { optionOf } from "../core/option.ts"
import { sealed } from "../core/sealed.ts"

/** A sparse matrix that is not positive definite is inverted as a dense one, up to this size. */
const MAX_DENSE_SIZE = 1024

/** Keeps an inverse readable and serializable as A⁻¹. */
class Inverse extends Operator {
  readonly _tag = "inverse"
  readonly #solved: Operator
  constructor(
    readonly of: Operator,
    solved: Operator,
  ) {
    super(of.codomain, of.domain)
    this.#solved = solved
  }
  get parameters(): { of: Operator } {
    return { of: this.of }
  }
  formula(): Formula {
    return postfix(this.of.formula(), "⁻¹")
  }
  protected infer(): Partial<Structure> {
    return { ...structureOf(this.of), injective: true }
  }
  override rewrite(): Operator {
    return simplify(this.#solved)
  }
}

const spectralInverse = (A: Operator, { basis, values }: Spectrum, knownInvertible: boolean): Operator | undefined => {
  // Computed eigenvalues miss zero by rounding.
  const floor = knownInvertible ? 0 : 64 * Number.EPSILON * largestPart(values)
  const middle = abs(values).re.every((size) => size > floor) && inverseDiagonal(values, basis?.codomain ?? A.domain)
  if (!middle) return undefined
  return basis ? compose(adjoint(basis), middle, basis) : middle
}

function* explicitInverse(A: Operator, known: Structure): Work<Operator | undefined> {
  const size = columnsOf(A)
  const M = yield* matrixOf(A)
  if (!M) return undefined
  if (known.hermitian || (yield* Sparse.isHermitian(M, 8 * Number.EPSILON))) {
    const inverse = yield* choleskyInverse(A, M, known.positiveDefinite)
    if (inverse || known.positiveSemidefinite) return inverse
  }
  if (size > MAX_DENSE_SIZE) return undefined
  const [re, im] = [new Float64Array(size * size), M.im && new Float64Array(size * size)]
  for (let row = 0; row < size; row++) {
    Sparse.emitRow(M, row, (column, real, imaginary) => {
      re[row * size + column] = real
      if (im) im[row * size + column] = imaginary
    })
  }
  const inverse = yield* invertDense(new Vec([size, size], re, im))
  return inverse && compose(reshape([size], A.domain), new Dense(inverse), reshape(A.codomain, [size]))
}

/** An exact inverse that needs no factorization of the whole: by unitarity, by the kind's own rule, or in an eigenbasis. */
export function* structuralInverse(A: Operator): Work<Operator | undefined> {
  if (rowsOf(A) !== columnsOf(A)) return undefined
  const [simple, known] = [simplify(A), structureOf(A)]
  if (known.unitary) return adjoint(simple)
  const own = simple.invert && (yield* simple.invert(inverseOf))
  const spectrum = own ? undefined : simple.spectrum?.()
  return own ?? (spectrum && spectralInverse(simple, spectrum, known.injective))
}

export function* inverseOf(A: Operator): Work<Operator | undefined> {
  if (rowsOf(A) !== columnsOf(A)) return undefined
  const simple = simplify(A)
  const inverse = yield* structuralInverse(A)
  // These have been decided already, and a second opinion could only be wrong by rounding.
  if (inverse || simple instanceof Dense || simple.spectrum?.()) return inverse
  return yield* explicitInverse(simple, structureOf(A))
}

/** The inverse as a caller gets it. */
export function* inverting(owner: string, A: Operator): Work<Option<Operator>> {
  if (A instanceof Inverse) return optionOf(A.of)
  const solved = yield* inverseOf(checkOperator(`${owner}: the operand`, A))
  return optionOf(solved && sealed(new Inverse(A, solved)))
}

/**
 * The exact inverse, or `None` if A is singular or no direct method is known for it. It never iterates.
 * The result is an `Option` of both Effect and fp-ts.
 *
 * @example
 * ```ts
 * import { Option } from "effect"
 * import { Op } from "schur"
 *
 * console.log(Op.inverse(Op.laplacian([4])).pipe(Option.getOrThrow)) // => laplacian[4]⁻¹
 * console.log(Option.isNone(Op.inverse(Op.zero([4])))) // => true
 * ```
 */
export const inverse = (A: Operator): Option<Operator> => finish(inverting("Op.inverse", A))
