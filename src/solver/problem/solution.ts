import type { Vec } from "../../vector/vec.ts"
import type { MethodName } from "./options.ts"

/** "stagnated" means that rounding stopped the progress before the tolerance was met. */
export type Status = "converged" | "iterationLimit" | "stagnated"

/** The state of a solve after some steps. */
export interface Iterate {
  readonly x: Vec
  /** J(x) */
  readonly objective: number
  /** The objective after each step; for the reweighting methods, each outer step. */
  readonly history: ReadonlyArray<number>
  readonly iterations: number
  readonly method: MethodName
  /** The duality gap, an upper bound on J(x) − J*. GCGLS and GCGME give it where they have the inverse that it needs. */
  readonly gap?: number | undefined
  /** Set on the last iterate only. */
  readonly status?: Status | undefined
}

export interface Solution extends Iterate {
  readonly status: Status
}
