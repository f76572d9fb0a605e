import { broadcastProduct } from "../../runtime/machine/broadcast-product.ts"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { broadcast, broadcasts, conjugate, padShape, reciprocal } from "../../vector/arithmetic.ts"
import { compact } from "../../vector/compact.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, sameShape, type Shape, showShape } from "../../vector/shape.ts"
import { checkFinite, firstNonFinite, Vec } from "../../vector/vec.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { identity } from "./identity.ts"
import { type Abilities, Operator, type Spectrum, type Use } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { Zero } from "./zero.ts"
import { sealed } from "../core/sealed.ts"

/** The structure of a diagonal matrix with these entries. */
export const diagonalStructure = ({ re, im }: Vec): Partial<Structure> => {
  let [real, nonNegative, injective, unitary] = [true, true, true, true]
  for (let i = 0; i < re.length; i++) {
    const imaginary = im ? im[i] : 0
    real &&= imaginary === 0
    nonNegative &&= re[i] >= 0
    injective &&= re[i] !== 0 || imaginary !== 0
    unitary &&= Math.abs(re[i] * re[i] + imaginary * imaginary - 1) <= 2 * Number.EPSILON
  }
  return { diagonal: true, real, injective, unitary, positiveSemidefinite: real && nonNegative }
}

export class Diagonal extends Operator {
  constructor(
    readonly _tag: "diag" | "mask",
    readonly values: Vec,
    shape: Shape,
  ) {
    super(shape, shape)
  }
  get parameters(): { values: Vec; shape: Shape | undefined } {
    return { values: this.values, shape: sameShape(this.values.shape, this.domain) ? undefined : this.domain }
  }
  formula(): Formula {
    return leaf(this._tag, this.domain)
  }
  protected infer(): Partial<Structure> {
    return diagonalStructure(this.values)
  }
  override rewrite(): Operator {
    return diagonalOf(this.values, this.domain)
  }
  override adjoint(): Operator {
    return new Diagonal("diag", conjugate(this.values), this.domain)
  }
  override *invert(): Work<Operator | undefined> {
    return inverseDiagonal(this.values, this.domain)
  }
  override matrix(): Work<Sparse.SparseMatrix> {
    const { re, im } = broadcast(this.values, this.domain)
    return Sparse.build(re.length, re.length, (row, emit) => emit(row, re[row], im ? im[row] : 0))
  }
  override spectrum(): Spectrum {
    const { re, im } = this.values
    // A number must have no axes, since the basis that it joins may have fewer than the domain.
    return re.length > 1 ? { values: this.values, basis: identity(this.domain) } : { values: new Vec([], re, im) }
  }
  override get abilities(): Abilities {
    return { batch: true, inPlace: true }
  }
  override *compile(plan: Plan, { outer, inner, adjoint }: Use): Work<Run> {
    const own = padShape(this.values.shape, this.domain.length)
    return broadcastProduct(plan, plan.constant(this.values), [1, ...own, 1], [outer, ...this.domain, inner], adjoint)
  }
}

/** The simplest operator that multiplies by these values. */
export const diagonalOf = (values: Vec, shape: Shape): Operator => {
  const small = compact(values, shape.length)
  const constant = small.re.length === 1 && !small.im ? small.re[0] : undefined
  return constant === 1 ? identity(shape) : constant === 0 ? new Zero(shape, shape) : new Diagonal("diag", small, shape)
}

export const inverseDiagonal = (values: Vec, shape: Shape): Operator | undefined => {
  const inverse = reciprocal(values)
  return firstNonFinite(inverse) < 0 ? diagonalOf(inverse, shape) : undefined
}

/** The entries of a simplified operator that is one diagonal, in a shape that broadcasts to its own. */
export const diagonalValues = (A: Operator): Vec | undefined =>
  A instanceof Diagonal || A._tag === "identity" ? A.spectrum?.()?.values : undefined

const checkValues = (owner: string, values: Vec, shape: Shape | undefined): Shape => {
  const own = checkFinite(`${owner}: the vector`, values).shape
  const full = checkShape(owner, shape ?? own)
  if (broadcasts(own, full)) return full
  throw new ShapeError({
    message: `${owner}: values of shape ${showShape(own)} cannot be repeated to fill ${showShape(full)}.`,
    expected: full,
    found: own,
  })
}

/**
 * Multiplies entry by entry. Given a larger `shape`, the values repeat as in NumPy's broadcasting.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.diag(Vec.real([2, 3]))
 * console.log(Op.apply(A, Vec.real([1, 10]))) // => Vec[2] real (2, 30)
 * ```
 */
export const diag = (values: Vec, shape?: Shape): Operator =>
  sealed(new Diagonal("diag", values, checkValues("Op.diag", values, shape)))

/**
 * Zeroes the entries where `values` is zero, and keeps the others. Given a larger `shape`, the values repeat.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.mask(Vec.real([1, 0, 1]))
 * console.log(Op.apply(A, Vec.real([4, 5, 6]))) // => Vec[3] real (4, 0, 6)
 * ```
 */
export const mask = (values: Vec, shape?: Shape): Operator => {
  const full = checkValues("Op.mask", values, shape)
  return sealed(
    new Diagonal(
      "mask",
      new Vec(
        values.shape,
        values.re.map((re, i) => (re || values.im?.[i] ? 1 : 0)),
      ),
      full,
    ),
  )
}
