import * as Data from "effect/Data"

/** Shapes that must agree do not. The message prints both operands. */
export class ShapeError extends Data.TaggedError("ShapeError")<{
  readonly message: string
  /** The shape that would have fit, where there is just one. */
  readonly expected?: ReadonlyArray<number> | undefined
  /** The shape that was given. */
  readonly found?: ReadonlyArray<number> | undefined
}> {}

/** A value or an option is not allowed: NaN, a negative τ, an index out of range. */
export class InputError extends Data.TaggedError("InputError")<{
  readonly message: string
  /** The argument, as the message names it: "Penalty.lp: tau". */
  readonly argument?: string | undefined
  /** What it must be, in words. */
  readonly expected?: string | undefined
  /** The value that was refused. */
  readonly found?: unknown
}> {}

/** The work needs more memory than can be had. */
export class MemoryError extends Data.TaggedError("MemoryError")<{
  readonly message: string
  /** How much was asked for, where that is known. */
  readonly bytes?: number | undefined
}> {}

/** The tagged error for an allocation that the engine refused, or undefined for anything else. */
export const asMemoryError = (thrown: unknown): MemoryError | undefined =>
  thrown instanceof RangeError && /typed array length|allocation failed/i.test(thrown.message)
    ? new MemoryError({ message: `The problem does not fit in memory (${thrown.message}). Solve it in parts.` })
    : undefined
