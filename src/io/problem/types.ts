/** What the callers of the decoders give and get. It holds no code, so naming it loads no codec. */
import type * as Effect from "effect/Effect"
import type { Warning } from "../../mri/scan/warning.ts"
import type { SolveOptions } from "../../solver/problem/options.ts"
import type { Problem } from "../../solver/problem/problem.ts"

/**
 * The content of a file that a document refers to. It gets the path as written, and decides what may be read.
 * It is also asked for a file's companion, such as the `.hdr` of a `.cfl`.
 */
export type Loader = (path: string) => Effect.Effect<Uint8Array, { readonly message: string }>

export interface DecodeOptions {
  /** Without it, a reference to a file is an error. */
  readonly load?: Loader
  /** The most memory for the arrays from files and the tables of penalties together. The default is 1 GiB. */
  readonly maxBytes?: number
}

/** What a problem file holds: the two arguments of `Solver.solve`. */
export interface ProblemFile {
  readonly problem: Problem
  readonly options: SolveOptions
  /** What the readers of its arrays left out, if anything. */
  readonly warnings?: ReadonlyArray<Warning> | undefined
}
