import { Effect, Fiber, Option, Stream, Tracer } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { expect, test } from "vitest"
import { ambientMachine } from "../../../src/runtime/machine/machine.ts"
import { failure, run } from "../../support/values.ts"

const problemOf = (n, seed = 1) => ({
  A: Op.compose(Op.diag(Vec.random([n, n], { seed })), Op.fourier([n, n])),
  b: Vec.random([n, n], { seed: seed + 1, complex: true }),
  penalty: Penalty.lp(Op.gradient([n, n]), { p: 1, tau: 0.1 }),
})
const endless = { method: "irls", inner: "gcgme", tolerance: 0, maxIterations: 1e6 }
const inUse = () => ambientMachine().heap.bytesInUse
const bits = ({ x }) => Vec.toArrays(x)

test("a timeout ends a solve at any stage, and its memory is released", async () => {
  const before = inUse()
  for (const milliseconds of [1, 30, 100, 300]) {
    const error = await failure(Solver.solve(problemOf(128), endless).pipe(Effect.timeout(milliseconds)))
    expect(error._tag).toBe("TimeoutError")
    expect(inUse()).toBe(before)
  }
})

test("a dense factorization can be interrupted", async () => {
  const before = inUse()
  const R = Op.gram(Op.dense(Vec.random([900, 900], { seed: 1 })))
  const solving = Solver.gcgme({
    A: Op.identity([900]),
    b: Vec.random([900], { seed: 2 }),
    penalty: Penalty.quadratic(R, { tau: 1 }),
  })
  const fiber = Effect.runFork(solving)
  while (inUse() === before) await run(Effect.yieldNow)
  await run(Fiber.interrupt(fiber))
  expect(inUse()).toBe(before)
})

test("memory is released after success, failure and a stream that is left early", async () => {
  const before = inUse()
  await run(Solver.irls(problemOf(8)))
  await failure(Solver.gcgls(problemOf(8)))
  await failure(Stream.runDrain(Solver.iterate(problemOf(8), { method: "gcgls" })))
  await run(Solver.iterate(problemOf(8), endless).pipe(Stream.take(2), Stream.runDrain))
  expect(inUse()).toBe(before)
})

test("solves that run side by side give the bits that they give alone", async () => {
  const solves = [1, 5, 9].map((seed) => Solver.irls(problemOf(48, seed), { maxIterations: 12 }))
  const alone = await run(Effect.all(solves))
  expect((await run(Effect.all(solves, { concurrency: "unbounded" }))).map(bits)).toEqual(alone.map(bits))
})

test("an iterate's x is that step's value, whenever it is read", async () => {
  const [problem, options] = [problemOf(8), { method: "irls", inner: "gcgme", schedule: "published", maxIterations: 6 }]
  const atOnce = await run(Solver.iterate(problem, options).pipe(Stream.map(bits), Stream.runCollect))
  const iterates = await run(Stream.runCollect(Solver.iterate(problem, options)))
  expect(iterates.map(({ iterations, status, history }) => [iterations, history.length, status])).toEqual(
    [1, 2, 3, 4, 5, 6].map((k) => [k, k, k === 6 ? "iterationLimit" : undefined]),
  )
  for (const k of [5, 2, 3, 0, 4, 1]) expect(bits(iterates[k])).toEqual(atOnce[k])
  expect(atOnce[0]).not.toEqual(atOnce[1])
  expect(bits(await run(Solver.solve(problem, options)))).toEqual(atOnce[5])
})

const counting = (size) => {
  const [T, count] = [Op.laplacian([size]), { calls: 0 }]
  const apply = (x) => (count.calls++, Op.apply(T, x))
  return { count, A: Op.make({ domain: [size], codomain: [size], apply, adjoint: apply }) }
}

test("reading collected iterates takes no product, and gives each step's own values", async () => {
  const { A, count } = counting(300)
  const problem = {
    A,
    b: Vec.random([300], { seed: 1 }),
    penalty: Penalty.quadratic(Op.identity([300]), { tau: 1e-4 }),
  }
  const iterates = await run(Stream.runCollect(Solver.iterate(problem, { method: "gcgls", maxIterations: 100 })))
  const calls = count.calls
  const read = iterates.toReversed().map((iterate) => ({ ...iterate }))
  expect([read.length, count.calls]).toEqual([100, calls])
  expect(calls).toBeLessThan(220)
  for (const { x, gap, objective, history } of [read[1], read[70]]) {
    const s = Vec.subtract(Op.apply(A, Vec.subtract(problem.b, Op.apply(A, x))), Vec.scale(x, 1e-4))
    expect(gap / (Vec.norm(s) ** 2 / 2e-4)).toBeCloseTo(1, 6)
    expect(history.at(-1)).toBe(objective)
  }
})

test("a long stream's iterates keep their own histories", async () => {
  const problem = { A: Op.laplacian([200]), b: Vec.random([200], { seed: 1 }) }
  const iterates = await run(Stream.runCollect(Solver.iterate(problem, { method: "fista", maxIterations: 2100 })))
  expect([5, 2050, 2099].map((k) => iterates[k].history)).toEqual(
    [6, 2051, 2100].map((n) => iterates[2099].history.slice(0, n)),
  )
})

test.each(["solve", "irls", "admm"])("%s tells onStep of each step", async (name) => {
  const steps = []
  const { history, method } = await run(Solver[name](problemOf(8), { onStep: (step) => steps.push(step) }))
  expect(steps).toMatchObject(history.map((objective, k) => ({ method, iterations: k + 1, objective })))
  expect((await failure(Solver[name](problemOf(8), { onStep: 3 }))).message).toMatch(/onStep must be a function/)
})

test("a stream takes no step that is not pulled", async () => {
  const { A, count: counter } = counting(40)
  const count = async (steps) => {
    counter.calls = 0
    await run(
      Solver.iterate({ A, b: Vec.random([40], { seed: 1 }) }, { method: "gcgls" }).pipe(
        Stream.take(steps),
        Stream.runDrain,
      ),
    )
    return counter.calls
  }
  expect((await count(5)) - (await count(2))).toBe(2 * 3)
})

test("a time budget gives the best iterate so far", async () => {
  const problem = problemOf(64)
  const best = Option.getOrThrow(await run(Solver.iterate(problem, endless).pipe(Solver.bestWithin("1500 millis"))))
  expect(best.objective).toBe(Math.min(...best.history))
  const misfit = Vec.norm(Vec.subtract(Op.apply(problem.A, best.x), problem.b)) ** 2 / 2
  expect((misfit + Penalty.value(problem.penalty, best.x)) / best.objective).toBeCloseTo(1, 9)
})

test("a solve carries a span that tells how it ended", async () => {
  const spans = []
  const tracer = Tracer.make({ span: (options) => spans[spans.push(new Tracer.NativeSpan(options)) - 1] })
  const { iterations } = await run(Solver.irls(problemOf(4)).pipe(Effect.withTracer(tracer)))
  expect(spans.map((span) => span.name)).toEqual(["schur.irls"])
  expect(Object.fromEntries(spans[0].attributes)).toMatchObject({ method: "irls", iterations, unknowns: 16 })
})
