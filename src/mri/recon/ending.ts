import type { Solution } from "../../solver/problem/solution.ts"
import { type Warning, warnIf } from "../scan/warning.ts"

/** Warns of a solve that stopped while its objective may be more than a share `harmless` above the least. */
export const doubtsAboutEnding = (
  { status, iterations, optimality }: Pick<Solution, "status" | "iterations" | "optimality">,
  harmless: number,
): ReadonlyArray<Warning> => {
  const measured = optimality !== undefined && optimality < 1
  const distance = measured
    ? `, and its objective may be ${Number((100 * optimality).toPrecision(2))}% above the least`
    : ""
  const [ending, advice] =
    status === "stagnated"
      ? ["stagnated", "Try float64, or another method."]
      : ["reached its limit", "Allow more iterations."]
  return warnIf(
    status !== "converged" && !(measured && optimality <= harmless),
    "not-converged",
    `The solve ${ending} at step ${iterations}${distance}. ${advice}`,
  )
}
