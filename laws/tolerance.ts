/** How far the results of operators may be off. */
import type { Op } from "../src/index.ts"
import { lazy } from "./law.ts"
import { estimateNorm } from "./probing.ts"
import { rounding } from "./rounding.ts"
import { checkAccuracy, checkSetting } from "./settings.ts"
import { sizeOf } from "./shape.ts"

export interface OperatorOptions {
  /** The relative error of an operator that is approximate by design, or ill-conditioned inside. Rounding by default. */
  readonly accuracy?: number
  /** What errors are relative to: an estimate of ‖A‖ by default. Give the terms' norm if they nearly cancel. */
  readonly norm?: number
}

export const checkOptions = ({ accuracy = 0, norm = 0 }: OperatorOptions): void => {
  checkAccuracy(accuracy)
  checkSetting("norm", norm, "a finite number, 0 or more", norm >= 0 && norm < Infinity)
}

/** The norm that errors are relative to, and the error allowed in applying each operator once to a unit vector. */
export const toleranceOf = (
  operators: ReadonlyArray<Op.Operator>,
  options: OperatorOptions,
): Record<"norm" | "error", () => number> => {
  checkOptions(options)
  const relative = operators.reduce(
    (sum, A) => sum + rounding(Math.max(sizeOf(A.domain), sizeOf(A.codomain))),
    options.accuracy ?? 0,
  )
  const norm = lazy(() => options.norm ?? Math.max(...operators.map(estimateNorm)))
  return { norm, error: () => relative * norm() }
}
