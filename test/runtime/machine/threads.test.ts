import { execFileSync } from "node:child_process"
import { Effect, ManagedRuntime } from "effect"
import fc from "fast-check"
import { Op, Penalty, Solver, Threads, Vec } from "schur"
import { Arbitrary, Laws } from "schur/laws"
import { Mri } from "schur/mri"
import { afterAll, describe, expect, test } from "vitest"
import { applyIn } from "../../../src/operator/core/apply.ts"
import { openPlan, using } from "../../../src/runtime/machine/plan.ts"
import { ProvidedMachine } from "../../../src/runtime/machine/provided-machine.ts"
import { perform } from "../../../src/solver/problem/perform.ts"
import { failure, run } from "../../support/values.ts"

const shape = [90, 74]
const maps = Vec.random([3, ...shape], { seed: 1, complex: true })
const fields = Vec.add(Vec.scale(Vec.random([12, ...shape], { seed: 2 }), 1e-3), Vec.real([0.05]))
const models = {
  coils: Op.compose(
    Op.mask(Mri.variableDensityMask(shape, { seed: 1 }), maps.shape),
    Op.fourier(maps.shape, { axes: [1, 2] }),
    Mri.coils(maps),
  ),
  "a rotating field": Mri.fieldEncoding({ fields, centerField: 0.05, samples: 60, dwell: 5e-6 }),
  "coils on a trajectory": Op.compose(
    Op.kron(Op.identity([3]), Op.nufft(shape, { trajectory: Vec.scale(Vec.random([900, 2], { seed: 3 }), 15) })),
    Mri.coils(maps),
  ),
  "a trajectory": Op.nufft(shape, { trajectory: Vec.scale(Vec.random([5000, 2], { seed: 3 }), 15) }),
}
const penalty = Penalty.sum(
  Penalty.lp(Op.wavelet(shape, { family: "db4" }), { p: 1, tau: 0.1 }),
  Penalty.lp(Op.haarFrame(shape), { p: 1, tau: 0.1 }),
)
const problemOf = (A) => ({ A, b: Vec.random(A.codomain, { seed: 4, complex: true }), penalty })
const bits = ({ x, history }) => [Vec.toArrays(x), history]

/** A pool that shares even the smallest calls, so that small cases exercise it. */
const eagerPool = async (count) => {
  const runtime = ManagedRuntime.make(Threads.layer({ count }))
  const { pool } = await runtime.runPromise(Effect.service(ProvidedMachine))
  pool.worthSharing = () => true
  return { runtime, pool }
}
const pools = await Promise.all([2, 3].map(eagerPool))
afterAll(() => Promise.all(pools.map(({ runtime }) => runtime.dispose())))

describe.each(["float64", "float32"])("in %s", (precision) => {
  test.each(Object.keys(models))("a solve with %s has the same bits on 1, 2 and 3 threads", async (name) => {
    for (const method of ["fista", "admm", "firls"]) {
      const solve = Solver.solve(problemOf(models[name]), {
        method,
        precision,
        maxIterations: method === "firls" ? 1 : 3,
      })
      const alone = bits(await run(solve))
      for (const { runtime } of pools) expect(bits(await runtime.runPromise(solve))).toEqual(alone)
    }
  })

  // The laws tie the float64 result of one thread to the dense oracle.
  test("every expression on threads equals its float64 result, to rounding", () =>
    fc.assert(
      fc.asyncProperty(Arbitrary.operator(), async (A) => {
        const x = Vec.random(A.domain, { seed: 1, complex: true })
        const applied = perform(() => using(openPlan(true, precision), (plan) => applyIn(plan, A, x)))
        const [shared, exact] = [await pools[1].runtime.runPromise(applied), Op.apply(A, x)]
        expect(Vec.toArrays(shared)).toEqual(Vec.toArrays(await run(applied)))
        // Sums may cancel and inverses amplify, which only a single leaf rules out.
        if (!/[+·⁻]/.test(Op.show(A)))
          expect(Vec.norm(Vec.subtract(shared, exact))).toBeLessThanOrEqual(
            2e-5 * Vec.norm(Op.toDense(A)) * Vec.norm(x),
          )
      }),
      { seed: 1, numRuns: 200 },
    ))

  const onThreads = (solver) => (problem, options) => pools[0].runtime.runPromise(solver(problem, options))
  const settings = { options: { precision } }
  test.each([
    ["gcgls", "primal"],
    ["gcgme", "dual"],
  ])("the laws of %s hold on threads", (name, system) =>
    Laws.assert(
      [
        ...Laws.solver(onThreads(Solver[name]), settings),
        ...Laws.conjugateGradient(onThreads(Solver[name]), { ...settings, system }),
      ],
      { seed: 1, numRuns: 6 },
    ),
  )
  test("the laws of the Schur complements and of descent hold on threads", () =>
    Laws.assert(
      [
        ...Laws.schurComplements(onThreads(Solver.gcgls), onThreads(Solver.gcgme), settings),
        ...Laws.descent(onThreads(Solver.irls), settings),
      ],
      { seed: 1, numRuns: 5 },
    ))
})

test("a small problem starts no thread", async () => {
  const program = Effect.andThen(
    Solver.gcgls({ A: Op.laplacian([20]), b: Vec.random([20], { seed: 1 }) }),
    Effect.service(ProvidedMachine),
  )
  expect((await run(Effect.provide(program, Threads.layer({ count: 2 })))).pool.workers).toEqual([])
})

test("a worker that dies during a solve gives a tagged error", async () => {
  const { runtime, pool } = await eagerPool(2)
  const outcome = runtime.runPromise(
    Effect.flip(Solver.fista(problemOf(models.coils), { tolerance: 0, maxIterations: 1e9 })),
  )
  await run(Effect.sleep(300))
  await pool.workers[0].terminate()
  expect(await outcome).toMatchObject({ _tag: "ThreadError", message: expect.stringMatching(/died|stopped answering/) })
  await runtime.dispose()
})

test("a pool that is never closed sleeps, and lets the process end", () => {
  const script = `
    import { Effect, ManagedRuntime } from "effect"
    import { Op, Solver, Threads, Vec } from "schur"
    const solve = Solver.gcgls({ A: Op.fourier([256, 256]), b: Vec.random([256, 256], { seed: 1 }) })
    await ManagedRuntime.make(Threads.layer({ count: 2 })).runPromise(solve)
    await Effect.runPromise(Effect.sleep(700))
    const before = process.cpuUsage()
    await Effect.runPromise(Effect.sleep(1000))
    console.log(process.cpuUsage(before).user / 1e6)`
  const seconds = execFileSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script], {
    timeout: 60_000,
  })
  expect(Number(seconds)).toBeLessThan(0.4)
})

test("a bad count is a tagged error", async () => {
  expect((await failure(Effect.provide(Effect.void, Threads.layer({ count: 0 }))))._tag).toBe("InputError")
})
