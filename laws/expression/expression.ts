/** An operator beside its matrix. Each function here builds both, the one with the library and the other without. */
import * as Option from "fp-ts/lib/Option.js"
import { Op, type Vec } from "../../src/index.ts"
import { lazy } from "../law.ts"
import * as Z from "../oracle/complex.ts"
import * as Factor from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import { rounding } from "../rounding.ts"

export interface Expression {
  readonly operator: Op.Operator
  readonly matrix: M.Matrix
  /** The norm that it would have if nothing canceled. Rounding errors are relative to this. */
  readonly norm: number
  /** How far the operator may be from the matrix in the 2-norm, when it runs in a precision with this epsilon. */
  error(epsilon?: number): number
  /** How small a singular value the parts' own conditioning can explain. One far below this is a true zero. */
  floor(): number
  toString(): string
}

const of = (
  operator: Op.Operator,
  matrix: M.Matrix,
  bounds: Pick<Expression, "norm" | "error" | "floor">,
): Expression => ({
  operator,
  matrix,
  norm: bounds.norm,
  error: bounds.error,
  floor: bounds.floor,
  toString: () => Op.show(operator),
})

export interface LeafBounds {
  /** Given where it is known, or where entries may cancel. */
  readonly norm?: number
  /** The relative error of a leaf that is approximate by design. */
  readonly accuracy?: number
}

export const leaf = (operator: Op.Operator, matrix: M.Matrix, bounds: LeafBounds = {}): Expression => {
  const { norm = Factor.spectralNorm(matrix), accuracy = 0 } = bounds
  const error = (epsilon?: number): number =>
    norm * (rounding(Math.max(matrix.rows, matrix.columns), epsilon) + accuracy)
  const floor = lazy(() => Factor.singularValues(matrix).findLast((value) => value > error()) ?? norm)
  return of(operator, matrix, { norm, error, floor })
}

const total = (parts: ReadonlyArray<Expression>, share: (part: Expression, k: number) => number): number =>
  parts.reduce((sum, part, k) => sum + share(part, k), 0)

const product = (operator: Op.Operator, matrix: M.Matrix, parts: ReadonlyArray<Expression>): Expression => {
  const normWithout = (skipped: number): number =>
    parts.reduce((all, { norm }, k) => (k === skipped ? all : all * norm), 1)
  return of(operator, matrix, {
    norm: normWithout(-1),
    error: (epsilon) => total(parts, (part, k) => part.error(epsilon) * normWithout(k)),
    floor: () => parts.reduce((all, part) => all * part.floor(), 1),
  })
}

const sum = (operator: Op.Operator, matrix: M.Matrix, parts: ReadonlyArray<Expression>): Expression =>
  of(operator, matrix, {
    norm: total(parts, (part) => part.norm),
    error: (epsilon) => total(parts, (part) => part.error(epsilon)),
    // I + 1e9·N, with N² = 0, has the singular value 1e-9.
    floor: () => Math.min(...parts.map((part) => part.floor() || Infinity)) ** 2 / total(parts, (part) => part.norm),
  })

type Combinator = (...parts: ReadonlyArray<Expression>) => Expression

const combinator =
  (
    bounded: typeof sum,
    name: "compose" | "kron" | "add" | "vstack" | "hstack" | "blockDiag",
    combine: (A: M.Matrix, B: M.Matrix) => M.Matrix,
  ): Combinator =>
  (...parts) =>
    bounded(
      Op[name](...parts.map((part) => part.operator)),
      parts.map((part) => part.matrix).reduce((A, B) => combine(A, B)),
      parts,
    )

export const compose = combinator(product, "compose", M.multiply)
export const kron = combinator(product, "kron", M.kron)
export const add = combinator(sum, "add", M.add)
export const vstack = combinator(sum, "vstack", (A, B) => M.join(A, B, true, false))
export const hstack = combinator(sum, "hstack", (A, B) => M.join(A, B, false, true))
export const blockDiag = combinator(sum, "blockDiag", (A, B) => M.join(A, B, true, true))

export const adjoint = (A: Expression): Expression => of(Op.adjoint(A.operator), M.adjoint(A.matrix), A)

export const gram = (A: Expression): Expression =>
  product(Op.gram(A.operator), M.multiply(M.adjoint(A.matrix), A.matrix), [A, A])

export const scale = (A: Expression, factor: number | Vec.Complex): Expression => {
  const gain = Z.abs(Z.of(factor))
  return of(Op.scale(A.operator, factor), M.scale(A.matrix, factor), {
    norm: gain * A.norm,
    error: (epsilon = Number.EPSILON) => gain * (A.error(epsilon) + 2 * epsilon * A.norm),
    floor: () => gain * A.floor(),
  })
}

/** Absent if the library has none, or if A is so close to singular that the oracle could not judge one. */
export const inverse = (A: Expression): Expression | undefined => {
  if (A.matrix.rows !== A.matrix.columns) return undefined
  const matrix = Factor.inverse(A.matrix)
  const norm = Factor.spectralNorm(matrix)
  const operator = norm * A.error() < 1e-6 ? Option.toUndefined(Op.inverse(A.operator)) : undefined
  // To first order, (A + E)⁻¹ − A⁻¹ = −A⁻¹EA⁻¹.
  return (
    operator &&
    of(operator, matrix, { norm, error: (epsilon) => norm * A.error(epsilon) * norm, floor: () => 1 / A.norm })
  )
}
