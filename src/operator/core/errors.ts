import * as Data from "effect/Data"

/** A function given to `Op.make` threw, or returned what it must not. */
export class OperatorError extends Data.TaggedError("OperatorError")<{
  readonly message: string
  /** The name of the operator. */
  readonly operator: string
  readonly cause?: unknown
}> {}
