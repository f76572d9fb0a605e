import { Solver } from "schur"
import { Laws } from "schur/laws"

await Laws.assert(
  [
    ...Laws.solver(Solver.gcgls, { options: { preconditioner: "jacobi" } }),
    ...Laws.conjugateGradient(Solver.gcgme, { system: "dual" }),
  ],
  { seed: 1, numRuns: 10 },
)
