import * as Data from "effect/Data"

/** Something that the playground cannot do. The message says what to do instead. */
export class Refusal extends Data.TaggedError("Refusal")<{ readonly message: string }> {}
