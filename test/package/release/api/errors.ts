import assert from "node:assert/strict"
import { Effect } from "effect"
import {
  BreakdownError,
  IndefiniteError,
  InputError,
  MemoryError,
  MissingInverseError,
  Op,
  OperatorError,
  ShapeError,
  Solver,
  ThreadError,
  UnsupportedError,
  Vec,
} from "schur"
import { FormatError } from "schur/io"

const message = "A user's own words."
const errors: Array<Solver.SolverError> = [
  new BreakdownError({ message }),
  new IndefiniteError({ message }),
  new InputError({ message }),
  new MemoryError({ message }),
  new MissingInverseError({ message }),
  new OperatorError({ message, operator: "mine", cause: 1 }),
  new ShapeError({ message }),
  new ThreadError({ message }),
  new UnsupportedError({ message }),
]

/** It handles every tag, so that no error is left in the type. */
const handled = (failing: Effect.Effect<unknown, Solver.SolverError>): Effect.Effect<unknown, never> => {
  const say = (error: Error) => Effect.succeed(error.message)
  return Effect.catchTags(failing, {
    BreakdownError: say,
    IndefiniteError: say,
    InputError: say,
    MemoryError: say,
    MissingInverseError: say,
    OperatorError: say,
    ShapeError: say,
    ThreadError: say,
    UnsupportedError: say,
  })
}
for (const error of errors) assert.equal(Effect.runSync(handled(Effect.fail(error))), message)

assert.equal(new FormatError({ message }).message, message)
assert.deepEqual(new FormatError({ message, variables: ["x"] }).variables, ["x"])
assert.throws(() => Vec.real([1], [2]), ShapeError)
assert.throws(() => Op.select([2], [2]), InputError)
const mismatch = Solver.solve({ A: Op.identity([2]), b: Vec.zeros([3]) })
assert.ok((await Effect.runPromise(Effect.flip(mismatch))) instanceof ShapeError)
