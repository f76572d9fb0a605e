import * as Effect from "effect/Effect"
import * as check from "../vector/check.ts"
import { checkVec, type Vec } from "../vector/vec.ts"
import type { FormatError } from "./error.ts"
import type { Encoder, File, WriteOptions } from "./format.ts"
import { lift } from "./lift.ts"
import { encoderFor } from "./registry.ts"

const OPTIONS = [
  "axes",
  "white",
  "whitePercentile",
  "pixelAspect",
  "variable",
  "voxelSizeMm",
  "part",
  "coilAxis",
  "kspaceAxes",
  "affine",
  "niftiForms",
  "timeStepSeconds",
  "roles",
]

/** Fails for a name that cannot be written, which is worth knowing before a long computation. */
export const loadEncoder = (name: string): Effect.Effect<Encoder, FormatError> =>
  Effect.flatMap(
    lift(name, () => encoderFor(name)),
    Effect.promise,
  )

/**
 * The files that hold `values` under `name`: one, or a `.cfl` and its `.hdr`. Nothing is saved.
 * A format ignores the options of the others, so one call serves any name.
 */
export const write = (
  name: string,
  values: Vec,
  options: WriteOptions = {},
): Effect.Effect<ReadonlyArray<File>, FormatError> =>
  Effect.flatMap(loadEncoder(name), (encode) =>
    lift(name, () => encode(name, checkVec("Io.write: values", values), check.knownKeys("Io.write", options, OPTIONS))),
  )
