import { deepStrictEqual } from "node:assert"
import { Cause, Effect, Equal, Exit, Fiber, Option } from "effect"
import * as O from "fp-ts/lib/Option.js"
import { Op, Threads, Vec } from "schur"
import { expect, test } from "vitest"
import { ambientMachine } from "../../src/runtime/machine/machine.ts"
import { expectClose } from "../support/values.ts"
import { everyKind } from "./every-kind.ts"

const run = (effect) => Effect.runPromise(Effect.scoped(effect))

test("build fails with the library's errors, and dies of others", async () => {
  expect((await run(Effect.flip(Op.build(() => Op.reshape([2], [3])))))._tag).toBe("ShapeError")
  expect(Cause.hasDies(Effect.runSyncExit(Op.build(() => JSON.parse("{"))).cause)).toBe(true)
})

test("an inverse is an Option of both libraries", () => {
  const [none, some] = [Op.inverse(Op.zero([2])), Op.inverse(Op.laplacian([2]))]
  expect([none, some]).toStrictEqual([O.none, O.some(some.value)])
  deepStrictEqual([none, some], [O.none, O.some(some.value)])
  expect(some).toEqual(Op.inverse(Op.laplacian([2])))
  expect(some).not.toEqual(Op.inverse(Op.laplacian([3])))
  expect([Equal.equals(Option.none(), none), Equal.equals(some, Option.some(some.value))]).toEqual([true, true])
  expect([none, some].map(Option.isOption)).toEqual([true, true])
  expect(O.toUndefined(O.map(Op.show)(some))).toBe("laplacian[2]⁻¹")
  expect(some.pipe(Option.map(Op.show), Option.getOrThrow)).toBe("laplacian[2]⁻¹")
  expect(Effect.runSync(Effect.fromOption(some))).toBe(some.value)
  const both = (a, b) =>
    Option.gen(function* () {
      return [yield* a, yield* b]
    })
  expect([both(some, some)._tag, both(some, none)._tag]).toEqual(["Some", "None"])
})

const definite = (n) => Op.add(Op.gram(Op.gradient([n, n])), Op.diag(Vec.abs(Vec.random([n, n], { seed: 1 }))))

test("inverseEffect inverts, and can be interrupted", async () => {
  const [A, x] = [definite(8), Vec.random([8, 8], { seed: 2 })]
  expectClose(Op.apply((await run(Op.inverseEffect(A))).value, Op.apply(A, x)), x, 1e-12)
  const fiber = Effect.runFork(Op.inverseEffect(definite(400)))
  await run(Fiber.interrupt(fiber))
  expect(Exit.hasInterrupts(await run(Fiber.await(fiber)))).toBe(true)
  expect(ambientMachine().heap.bytesInUse).toBe(0)
})

test.each(everyKind())("a compiled $_tag gives what apply does", async (A) => {
  await run(
    Effect.map(Op.compile(A), ({ apply, adjoint }) => {
      for (const [seed, complex] of [false, true, false, true].entries()) {
        const [x, y] = [A.domain, A.codomain].map((shape) => Vec.random(shape, { seed, complex }))
        expect(apply(x)).toEqual(Op.apply(A, x))
        expectClose(adjoint(y), Op.apply(Op.adjoint(A), y), 1e-14)
      }
    }),
  )
})

test("a compiled operator checks its input, and ends with its scope", async () => {
  const { apply } = await run(
    Effect.tap(Op.compile(Op.zero([2], [3])), ({ adjoint }) =>
      Effect.sync(() => expect(() => adjoint(Vec.zeros([2]))).toThrow(/argument of adjoint/)),
    ),
  )
  expect(() => apply(Vec.zeros([2]))).toThrow(/after its scope had closed/)
  expect(ambientMachine().heap.bytesInUse).toBe(0)
})

test("a compiled operator runs on the threads that are provided", async () => {
  const [F, x] = [Op.fourier([256, 256]), Vec.random([256, 256], { seed: 1 })]
  const product = Effect.map(Op.compile(F), ({ apply }) => [apply(x), ambientMachine().heap.bytesInUse])
  const [y, bytesWithoutThreads] = await run(Effect.provide(product, Threads.layer({ count: 2 })))
  expect(bytesWithoutThreads).toBe(0)
  expectClose(y, Op.apply(F, x), 0)
})
