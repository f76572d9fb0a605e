import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { finish, type Work } from "../../runtime/machine/work.ts"
import type { SolverError } from "../problem/errors.ts"
import type { SolveOptions } from "../problem/options.ts"
import { perform } from "../problem/perform.ts"
import type { Problem } from "../problem/problem.ts"
import type { Iterate } from "../problem/solution.ts"
import { Driver } from "./driver.ts"
import { request } from "./request.ts"

/** Copying a longer history at every step would make the stream's cost quadratic. */
const COPIED_HISTORY = 2048

/** Adds a field that is worked out when it is first read, from values that no longer change. */
const defer = <A extends object>(value: A, key: keyof A, make: () => unknown): void => {
  let known: unknown
  Object.defineProperty(value, key, { enumerable: true, get: () => (known ??= make()) })
}

function* nextIterate(driver: Driver): Work<Iterate> {
  if (!driver.status) yield* driver.advance()
  if (driver.status) return yield* driver.finish()
  const { objective, method, history, freeGap: gap } = driver
  const iterations = history.length
  const copied = iterations <= COPIED_HISTORY
  const iterate: Iterate = {
    x: driver.read(),
    objective,
    history: copied ? history.slice() : [],
    iterations,
    method,
    status: undefined,
    gap,
  }
  if (!copied) defer(iterate, "history", () => history.slice(0, iterations))
  const deferredGap = yield* driver.deferGap()
  if (deferredGap) defer(iterate, "gap", () => finish(deferredGap()))
  return iterate
}

/**
 * The iterates of a solve, one for each step, computed as they are pulled. The last one has a `status`; if no step is
 * needed, it is the only one. Each is a value of its own, which stays valid after the stream has ended.
 *
 * @example
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { Op, Solver, Vec } from "schur"
 *
 * const steps = Solver.iterate({ A: Op.diag(Vec.real([1, 2])), b: Vec.real([1, 1]) }, { method: "gcgls" })
 * const iterates = await Effect.runPromise(Stream.runCollect(steps))
 * console.log(iterates.map(({ objective }) => objective.toFixed(2)).join(" ")) // => 0.26 0.00
 * ```
 */
export const iterate = (problem: Problem, options: SolveOptions = {}): Stream.Stream<Iterate, SolverError> =>
  Effect.gen(function* () {
    const driver = yield* Effect.acquireRelease(
      perform(function* () {
        return new Driver(request(problem, options))
      }),
      (driver) => Effect.sync(() => driver.close()),
    )
    yield* perform(() => driver.start())
    return Stream.fromEffectRepeat(perform(() => nextIterate(driver))).pipe(
      Stream.takeUntil(({ status }) => status !== undefined),
    )
  }).pipe(Stream.unwrap, Stream.withSpan("schur.iterate"))

/**
 * Runs a stream of iterates for at most the given time, and gives the one of least objective; `None` if there was none.
 *
 * @example
 * ```ts
 * import { Effect, Option } from "effect"
 * import { Op, Solver, Vec } from "schur"
 *
 * const iterates = Solver.iterate({ A: Op.diag(Vec.real([1, 2])), b: Vec.real([1, 1]) })
 * const best = await Effect.runPromise(iterates.pipe(Solver.bestWithin("1 minute")))
 * console.log(Option.getOrThrow(best).status) // => converged
 * ```
 */
export const bestWithin =
  (budget: Duration.Input) =>
  <E, R>(iterates: Stream.Stream<Iterate, E, R>): Effect.Effect<Option.Option<Iterate>, E, R> =>
    Effect.suspend(() => {
      let best: Iterate | undefined
      const keep = (next: Iterate): void => {
        if (!best || next.objective <= best.objective) best = next
      }
      return Stream.runForEach(iterates, (next) => Effect.sync(() => keep(next))).pipe(
        Effect.timeoutOption(budget),
        Effect.map(() => Option.fromNullishOr(best)),
      )
    })
