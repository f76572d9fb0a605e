import { columnsOf, type Operator, rowsOf } from "../../operator/core/operator.ts"
import { structureOf } from "../../operator/core/simplify.ts"
import { operatorOf } from "../../penalty/penalty.ts"
import { exponentOf } from "../../penalty/potential.ts"
import { boundsOf, isSign } from "../problem/constraint.ts"
import type { Problem } from "../problem/problem.ts"
import { activeTerms, hasRealUnknown, isComplexProblem, isWritable } from "./form.ts"

const MAX_BYTES = 5e8
/** An entry is held in its row, with its index, and in the tables of two factorizations. */
const BYTES_PER_ENTRY = 56
const NEWTON_STEPS = 50

/** The rough count of operations that `minimizeDensely` takes, from sizes and structure alone. Infinite if it cannot fit, or has no form. */
export const denseCost = (problem: Problem): number => {
  if (!isWritable(problem)) return Infinity
  const { A, C, loss, constraint } = problem
  const bounds = boundsOf(constraint, A.domain)
  const planes = isComplexProblem(problem) ? 2 : 1
  const n = (hasRealUnknown(problem) ? 1 : planes) * columnsOf(A)
  const [terms, m] = [activeTerms(problem), planes * rowsOf(A)]
  const isFull = (M: Operator | undefined): boolean => M !== undefined && !structureOf(M).diagonal
  let [rows, fullRows, setUp, stored] = [m, isFull(A) || isFull(C) ? m : 0, 0, 0]
  for (const term of terms) {
    const lists = term._tag === "potential" && term.grouping._tag === "lists" ? term.grouping.members : undefined
    const count = planes * (lists?.indices.length ?? rowsOf(operatorOf(term)))
    rows += count
    if (isFull(operatorOf(term)) || lists) fullRows += count
    if (term._tag === "quadratic" && isFull(term.R)) setUp += 2 * count ** 3
  }
  if (isFull(C)) [setUp, stored] = [setUp + 2 * m ** 3 + 10 * m * m * n, m * m]
  const quadratic = terms.every((term) => term._tag !== "potential" || exponentOf(term.potential) === 2)
  const direct = quadratic && !loss && (!bounds || isSign(bounds)) && (!C || structureOf(C).positiveDefinite)
  if (bounds && !direct) rows += isSign(bounds) ? n : 2 * n
  if (BYTES_PER_ENTRY * (planes * rows * columnsOf(A) + stored) > MAX_BYTES) return Infinity
  const factoring = (fullRows + 1) * n * Math.min(rows, n) + 40 * rows * n + 2500 * rows
  const factorings = !direct ? NEWTON_STEPS : bounds ? 6 : 3
  return setUp + 200 * rows * n + factorings * factoring
}
