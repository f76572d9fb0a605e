import * as Data from "effect/Data"
import { OperatorError } from "../../operator/core/errors.ts"
import { ThreadError } from "../../runtime/machine/pool.ts"
import { asMemoryError, InputError, MemoryError, ShapeError } from "../../vector/errors.ts"

/** C or R is not Hermitian, or has a negative eigenvalue. */
export class IndefiniteError extends Data.TaggedError("IndefiniteError")<{
  readonly message: string
  /** Which one: "C", "R", "preconditioner" or "operator". */
  readonly operand?: string
}> {}

/** The method needs an exact inverse that the algebra does not have. */
export class MissingInverseError extends Data.TaggedError("MissingInverseError")<{
  readonly message: string
  /** Whose inverse: "C" or "R". */
  readonly operand?: string
}> {}

/** The method cannot honor this penalty, constraint or option. */
export class UnsupportedError extends Data.TaggedError("UnsupportedError")<{
  readonly message: string
  /** The method that refused. */
  readonly method?: string
}> {}

/** The iteration cannot go on: it overflowed, or the equations have no solution. */
export class BreakdownError extends Data.TaggedError("BreakdownError")<{ readonly message: string }> {}

const kinds = [
  ShapeError,
  InputError,
  MemoryError,
  ThreadError,
  OperatorError,
  IndefiniteError,
  MissingInverseError,
  UnsupportedError,
  BreakdownError,
]

/** All that a solver can fail with. Each message says what to do next. */
export type SolverError =
  | ShapeError
  | InputError
  | MemoryError
  | ThreadError
  | OperatorError
  | IndefiniteError
  | MissingInverseError
  | UnsupportedError
  | BreakdownError

/** The tagged error for what was thrown, or undefined for a defect. */
export const asSolverError = (thrown: unknown): SolverError | undefined => {
  if (kinds.some((kind) => thrown instanceof kind)) return thrown as SolverError
  return asMemoryError(thrown)
}

export const overflow = (name: string): never => {
  throw new BreakdownError({
    message: `${name} overflowed. Scale the data and the operators closer to 1, and check any custom adjoint with Laws.operator.`,
  })
}

export const noExactSolution = (): never => {
  throw new BreakdownError({
    message:
      "With a singular C, Ax = b must have an exact solution, and it has none. Give a positive definite C, or leave C out.",
  })
}
