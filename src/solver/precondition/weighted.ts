import type { CompiledTerm } from "../../penalty/compiled-term.ts"
import type { Buffer, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"

/** A term, and τ times the current weight of each of its entries. */
export interface WeightedTerm {
  readonly compiled: CompiledTerm
  readonly weights: Buffer
}

/** A map that depends on the weights, and must be refreshed after they change. */
export interface Refreshable {
  readonly run: Run
  refresh(): Work<void>
}
