import type { Vec } from "../../vector/vec.ts"
import type { MethodName } from "./options.ts"

/** "converged" means that the optimality is within the tolerance, and "stagnated" that progress ended before that. */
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
  /** The duality gap, an upper bound on J(x) − J*. It is there if a feasible dual point was at hand. */
  readonly gap?: number | undefined
  /** Set on the last iterate only. */
  readonly status?: Status | undefined
  /** Likewise: the figure that `tolerance` bounds, about (J(x) − J*) / J(x). Without convexity it measures stationarity. */
  readonly optimality?: number | undefined
}

export interface Solution extends Iterate {
  readonly status: Status
}

/** What the library's own solvers give. */
export interface MeasuredSolution extends Solution {
  readonly optimality: number
}
