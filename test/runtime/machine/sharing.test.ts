import { Effect, Fiber } from "effect"
import { expect, test } from "vitest"
import { ambientMachine } from "../../../src/runtime/machine/machine.ts"
import { openPlan, using } from "../../../src/runtime/machine/plan.ts"
import { perform } from "../../../src/solver/problem/perform.ts"
import { run } from "../../support/values.ts"

/** Work that holds memory until it is interrupted. */
const holding = (bytes, onStep) =>
  perform(() =>
    using(openPlan(false), function* (plan) {
      plan.arena.allocate(bytes, false)
      for (;;) yield onStep(plan.arena.machine)
    }),
  )

test("64 runs share one slice: a timer's turn comes between any two, and each gets its own in order", async () => {
  const [turns, order] = [new Map(), []]
  let [turn, ticking] = [0, true]
  const tick = () => (turn++, ticking && setImmediate(tick))
  tick()
  const visit = (k) => () => {
    turns.set(turn, (turns.get(turn) ?? new Set()).add(k))
    if (order.at(-1) !== k) order.push(k)
  }
  const fiber = Effect.runFork(
    Effect.forEach([...Array(64).keys()], (k) => holding(64, visit(k)), { concurrency: "unbounded" }),
  )
  await expect.poll(() => order.length, { timeout: 20_000 }).toBeGreaterThan(130)
  // One that cannot wait does not have to.
  expect(
    Effect.runSync(
      perform(function* () {
        return (yield, 7)
      }),
    ),
  ).toBe(7)
  await run(Fiber.interrupt(fiber))
  ticking = false
  expect(Math.max(...[...turns.values()].map(({ size }) => size))).toBe(1)
  expect(new Set(order.slice(64, 128)).size).toBe(64)
  expect(
    await run(
      perform(function* () {
        return (yield, 1)
      }),
    ),
  ).toBe(1)
})

test.each([true, false])(
  "a large run's memory is let go while a small one goes on (the small one first: %s)",
  async (smallFirst) => {
    const machines = {}
    const fork = (name, bytes) => Effect.runFork(holding(bytes, (machine) => void (machines[name] = machine)))
    const fibers = smallFirst
      ? { small: fork("small", 64), large: fork("large", 2 ** 29) }
      : { large: fork("large", 2 ** 29), small: fork("small", 64) }
    await expect.poll(() => Object.keys(machines)).toHaveLength(2)
    await run(Fiber.interrupt(fibers.large))
    const later = await run(
      Effect.all(
        Array.from({ length: 9 }, () =>
          perform(function* () {
            return (yield, ambientMachine())
          }),
        ),
        { concurrency: 9 },
      ),
    )
    expect([machines.small, ambientMachine(), ...later].includes(machines.large)).toBe(false)
    await run(Fiber.interrupt(fibers.small))
  },
)
