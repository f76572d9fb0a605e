/** The terms of a penalty as the solvers read them. */
import type { Operator } from "../operator/core/operator.ts"
import type { Vec } from "../vector/vec.ts"
import type { Grouping } from "./grouping.ts"
import type { Potential } from "./potential.ts"

/** τ Σ weight·φ(‖(F(x − prior))_group‖) */
export interface Term {
  readonly _tag: "potential"
  readonly F: Operator
  readonly potential: Potential
  readonly tau: number
  readonly grouping: Grouping
  readonly weights?: Vec | undefined
  readonly prior?: Vec | undefined
}

/** ½τ (x − prior)ᴴR(x − prior) */
export interface QuadraticTerm {
  readonly _tag: "quadratic"
  readonly R: Operator
  readonly tau: number
  readonly prior?: Vec | undefined
}
