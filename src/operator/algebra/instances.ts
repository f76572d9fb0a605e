import * as Either from "fp-ts/lib/Either.js"
import type { Eq as EqOf } from "fp-ts/lib/Eq.js"
import type { Monoid } from "fp-ts/lib/Monoid.js"
import type { Semigroup } from "fp-ts/lib/Semigroup.js"
import type { Show as ShowOf } from "fp-ts/lib/Show.js"
import { InputError, ShapeError } from "../../vector/errors.ts"
import type { Shape } from "../../vector/shape.ts"
import { add } from "./add.ts"
import { compose } from "./compose.ts"
import { equals } from "../core/equality.ts"
import { identity } from "./identity.ts"
import { kron } from "./kron.ts"
import { checkOperator, type Operator } from "../core/operator.ts"
import { structureOf } from "../core/simplify.ts"
import type { Structure } from "../core/structure.ts"
import { zero } from "./zero.ts"

/**
 * The expression as a formula, such as `mask[8×8] · fourier[8×8]`.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.show(Op.adjoint(Op.fourier([8, 8])))) // => fourier[8×8]ᴴ
 * ```
 */
export const show = (A: Operator): string => checkOperator("Op.show: the operand", A).toString()

/**
 * What is known of A. `false` means "not known".
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.structure(Op.fourier([8])).unitary) // => true
 * ```
 */
export const structure = (A: Operator): Structure => structureOf(checkOperator("Op.structure: the operand", A))

/**
 * Builds an operator, giving a mistake in shapes or values as a `Left` instead of throwing it.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.attempt(() => Op.reshape([2], [3]))._tag) // => Left
 * ```
 */
export const attempt = <A>(build: () => A): Either.Either<ShapeError | InputError, A> => {
  try {
    return Either.right(build())
  } catch (error) {
    if (error instanceof ShapeError || error instanceof InputError) return Either.left(error)
    throw error
  }
}

/** Equality of expressions, up to brackets and neutral elements. Equal expressions are equal maps, but not conversely. */
export const Eq: EqOf<Operator> = { equals }

export const Show: ShowOf<Operator> = { show }

/**
 * Operators from a shape to itself, under `compose`.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * const { concat, empty } = Op.getComposeMonoid([4])
 * console.log([Op.fourier([4]), Op.laplacian([4])].reduce(concat, empty)) // => fourier[4] · laplacian[4]
 * ```
 */
export const getComposeMonoid = (shape: Shape): Monoid<Operator> => ({
  concat: (A, B) => compose(A, B),
  empty: identity(shape),
})

/**
 * Operators between two shapes, under `add`.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * const { concat, empty } = Op.getAddMonoid([4])
 * console.log([Op.fourier([4]), Op.laplacian([4])].reduce(concat, empty)) // => fourier[4] + laplacian[4]
 * ```
 */
export const getAddMonoid = (domain: Shape, codomain: Shape = domain): Monoid<Operator> => ({
  concat: (A, B) => add(A, B),
  empty: zero(domain, codomain),
})

/** All operators, under `kron`. */
export const KronSemigroup: Semigroup<Operator> = { concat: (A, B) => kron(A, B) }
