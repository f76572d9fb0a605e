import { readFileSync } from "node:fs"
import { Loss, Op, Penalty, Solver, Vec } from "schur"
import { expect, test } from "vitest"
import { openPlan, using } from "../../../src/runtime/machine/plan.ts"
import { finish } from "../../../src/runtime/machine/work.ts"
import { modelOf } from "../../../src/solver/problem/model.ts"
import { stack } from "../../../src/solver/problem/stacking.ts"
import { firstRule, rules } from "../../../src/solver/run/choice.ts"
import { factsOf } from "../../../src/solver/run/facts.ts"
import { run } from "../../support/values.ts"

const shape = [16, 16]
const masked = Op.compose(Op.mask(Vec.real(Array.from({ length: 16 }, (_, k) => k % 3)), shape), Op.fourier(shape))
const b = Op.apply(masked, Vec.random(shape, { seed: 1 }))
const l1 = (F, p = 1) => Penalty.lp(F, { p, tau: 0.1 })
const W = Op.wavelet(shape, { family: "haar" })

const [G, L] = [Op.gradient(shape), Op.laplacian(shape)]
const positive = { nonNegative: true }
const uneven = (spread) =>
  Op.compose(
    masked,
    Op.diag(
      Vec.real(
        Array.from({ length: 256 }, (_, k) => (k === 7 ? spread : 1)),
        shape,
      ),
    ),
  )

/** One problem for each row of the manual's table, in its order. */
const examples = [
  [{ penalty: l1(W) }, { rho: 1 }],
  [{ penalty: l1(W) }, { inner: "gcgme" }],
  [{}, { preconditioner: "jacobi" }],
  [{ penalty: l1(W) }, { preconditioner: "jacobi" }],
  [{ penalty: Penalty.nuclear(Op.identity(shape), { tau: 0.1, axis: 0 }) }],
  [{ loss: Loss.l1, penalty: l1(G) }],
  [{ penalty: Penalty.tgv(shape, { tau: 0.1 }) }],
  [{ C: Op.zero(shape) }],
  [{ C: Op.zero(shape), penalty: l1(W) }],
  [{ A: uneven(2), C: Op.zero(shape), penalty: l1(W) }],
  [{ A: uneven(2), C: Op.zero(shape), penalty: l1(G) }],
  [{}],
  [{ penalty: l1(Op.gradient(shape, { boundary: "periodic" }), 2) }],
  [{ penalty: Penalty.quadratic(L, { tau: 1000 }) }],
  [{ penalty: Penalty.lp(G, { p: 2, tau: 1000 }) }],
  [{ penalty: Penalty.quadratic(L, { tau: 0.1 }) }],
  [{ penalty: l1(W, 0.5) }],
  [{ penalty: l1(Op.identity(shape), 0.5), constraint: positive }],
  [{ penalty: l1(G, 0.5), constraint: positive }],
  [{ A: Op.dense(Vec.random([9, 5], { seed: 1 })), b: Vec.random([9], { seed: 2 }), constraint: positive }],
  [{ penalty: l1(G, 2), constraint: positive }],
  [{ penalty: l1(W, 1.5) }],
  [{ penalty: l1(W) }],
  [{ penalty: Penalty.tree(W, { tau: 0.1 }) }],
  [{ penalty: l1(G) }],
  [{ A: uneven(30), penalty: l1(G) }],
  [{ A: uneven(2), penalty: l1(G) }],
]

const manual = readFileSync(new URL("../../../docs/solvers.md", import.meta.url), "utf8")
const table = [...manual.match(/^## How `solve` chooses\n(.*?)^## /ms)[1].matchAll(/^\| (.+?) +\| `(\w+)` +\|$/gm)].map(
  ([, when, method]) => ({ when, method }),
)

test("the manual's table is the list of rules", () => {
  expect(table).toEqual(rules.map(({ when, method }) => ({ when, method })))
  expect(examples).toHaveLength(table.length)
})

test.each(table.map((row, k) => ({ ...row, example: examples[k] })))(
  "$when: $method",
  async ({ when, method, example }) => {
    const [rest, options = {}] = example
    const problem = { A: masked, b, ...rest }
    const rule = finish(
      using(openPlan(true), function* (plan) {
        return yield* firstRule(yield* factsOf(yield* modelOf(plan, stack(problem, {}).problem)), options)
      }),
    )
    expect(rule.when).toBe(when)
    const { reason, ...choice } = await run(Solver.explain(problem, options))
    expect(choice.method).toBe(method)
    expect(reason).toMatch(/^\S.+\.$/)
    const [chosen, named] = await Promise.all(
      [options, { ...options, ...choice }].map((given) =>
        run(Solver.solve(problem, method === "direct" ? given : { ...given, maxIterations: 20 })),
      ),
    )
    expect([chosen.method, chosen.history]).toEqual([method, named.history])
  },
)

test("a shared eigenbasis is solved in a step", async () => {
  const penalty = Penalty.lp(Op.gradient(shape, { boundary: "periodic" }), { p: 2, tau: 1e-3 })
  expect(await run(Solver.solve({ A: masked, b, penalty }))).toMatchObject({ status: "converged", iterations: 1 })
})
