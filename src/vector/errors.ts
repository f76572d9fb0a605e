import * as Data from "effect/Data"

/** Shapes that must agree do not. The message prints both operands. */
export class ShapeError extends Data.TaggedError("ShapeError")<{ readonly message: string }> {}

/** A value or an option is not allowed: NaN, a negative τ, an index out of range. */
export class InputError extends Data.TaggedError("InputError")<{ readonly message: string }> {}

/** The work needs more memory than can be had. */
export class MemoryError extends Data.TaggedError("MemoryError")<{ readonly message: string }> {}
