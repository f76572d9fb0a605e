/** The long run: `npm run laws:long -- [trees] [seed]`. Every tree meets every law of expressions. */
import { Solver } from "schur"
import { Laws } from "schur/laws"

const [trees = 100_000, firstSeed = 1] = process.argv.slice(2).map(Number)
const BATCH = 2000

const solverLaws = [
  ...Laws.solver(Solver.gcgls),
  ...Laws.solver(Solver.gcgme),
  ...Laws.conjugateGradient(Solver.gcgls, { system: "primal" }),
  ...Laws.conjugateGradient(Solver.gcgme, { system: "dual" }),
  ...Laws.schurComplements(Solver.gcgls, Solver.gcgme),
  ...Laws.descent(Solver.irls),
]
const shares = [
  [Laws.expressions(), 1],
  [Laws.algebra(), 1 / 50],
  [solverLaws, 1 / 200],
]

let failed = 0
for (let done = 0, seed = firstSeed; done < trees; seed++) {
  const count = Math.min(BATCH, trees - done)
  for (const [laws, share] of shares) {
    for (const { message } of await Laws.check(laws, { seed, numRuns: Math.ceil(count * share) })) {
      console.log(`${message}\n`)
      failed++
    }
  }
  done += count
  console.log(`${done} trees, ${failed} failures, ${Math.round(performance.now() / 1000)} s`)
}
process.exitCode = failed ? 1 : 0
