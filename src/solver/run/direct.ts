/** The dense solver as a method of one step, for convex problems that are small enough to be written out as matrices. */
import type { Work } from "../../runtime/machine/work.ts"
import { MemoryError } from "../../vector/errors.ts"
import { denseCost } from "../dense/cost.ts"
import { isWritable } from "../dense/form.ts"
import type { DenseSolution } from "../dense/minimize.ts"
import { UnsupportedError } from "../problem/errors.ts"
import type { Method } from "../problem/method.ts"

export const direct = (solution: () => Work<DenseSolution>): Method => ({
  options: [],
  tolerance: 1e-6,
  maxIterations: 1,
  *begin({ plan, problem, penalty, feasible, columns, rows }, { x0 }) {
    if (!penalty.convex)
      throw new UnsupportedError({ message: "direct takes only convex penalties. Use solve.", method: "direct" })
    if (!isWritable(problem))
      throw new UnsupportedError({
        message: "direct takes only sums of potentials of norms. Use solve.",
        method: "direct",
      })
    if (denseCost(problem) === Infinity)
      throw new MemoryError({ message: `direct cannot hold a matrix of ${rows} × ${columns} entries. Use solve.` })
    const [x, { x: minimizer, evaluate }] = [feasible.startAt(x0), yield* solution()]
    const [before, after] = [plan.read(x, problem.A.domain), minimizer].map(evaluate)
    // Where the dense solver has failed, a better start is not thrown away.
    const improves = after.objective <= before.objective || after.infeasibility < before.infeasibility
    return {
      x: () => x,
      start: { objective: before.objective, ready: false },
      *step() {
        if (improves) plan.write(x, minimizer)
        return { objective: (improves ? after : before).objective, stalled: true }
      },
    }
  },
})
