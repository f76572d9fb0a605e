import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { expect, test } from "vitest"
import { python } from "../support/python.ts"
import { run } from "../support/values.ts"

const names = ["shaw", "baart", "phillips", "heat", "gravity", "foxgood", "deriv2"]

test.each([
  { tier: "factorized", names, sizes: [32, 64], levels: [1e-1, 1e-2, 1e-4], seeds: [11, 12, 13] },
  // Each of these takes half a minute. With HANSEN=all in the environment, all seven run.
  {
    tier: "probed",
    names: process.env.HANSEN === "all" ? names : ["phillips"],
    sizes: [1000],
    levels: [1e-2],
    seeds: [11],
  },
])(
  "$tier: each rule misses no more often than by the SVD",
  { timeout: 1_800_000 },
  async ({ tier, names, sizes, ...rest }) => {
    const misses = { gcv: [0, 0], sure: [0, 0], discrepancy: [0, 0] }
    for (const name of names) {
      for (const n of sizes) {
        const { A, x, cases } = python(new URL("hansen.py", import.meta.url), { name, n, ...rest })
        const model = { A: Op.dense(Vec.real(A, [n, n])), penalty: Penalty.lp(Op.identity([n]), { p: 2, tau: 1 }) }
        for (const { b, noise, best, errors } of cases) {
          for (const [rule, counts] of Object.entries(misses)) {
            const error = await run(
              Solver.chooseTau({ ...model, b: Vec.real(b) }, { rule, noise: rule === "gcv" ? undefined : noise }).pipe(
                Effect.map(({ solution }) => Vec.norm(Vec.subtract(solution.x, Vec.real(x)))),
                Effect.orElseSucceed(() => Infinity),
              ),
            )
            counts[0] += Number(!(error <= 3 * best))
            counts[1] += Number(errors[rule] > 3 * best)
          }
        }
      }
    }
    console.log(`${tier}: over three times the best error, [chooseTau, SVD]: ${JSON.stringify(misses)}`)
    for (const [ours, reference] of Object.values(misses)) expect(ours).toBeLessThanOrEqual(reference)
  },
)
