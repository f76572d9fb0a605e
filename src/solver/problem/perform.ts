import type * as Effect from "effect/Effect"
import { runInSlices } from "../../runtime/machine/slices.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { asSolverError, type SolverError } from "./errors.ts"

/** Runs a solver's work as an Effect that can be interrupted. */
export const perform = <A>(make: () => Work<A>): Effect.Effect<A, SolverError> => runInSlices(make, asSolverError)
