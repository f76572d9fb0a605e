import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Work } from "../../runtime/machine/work.ts"
import type { Vec } from "../../vector/vec.ts"
import { Driver } from "./driver.ts"
import type { SolverError } from "../problem/errors.ts"
import type { SolveOptions } from "../problem/options.ts"
import { perform } from "../problem/perform.ts"
import type { Problem } from "../problem/problem.ts"
import { Snapshots } from "./snapshots.ts"
import type { Iterate } from "../problem/solution.ts"
import { request } from "./solve.ts"

function* nextIterate(driver: Driver, snapshots: Snapshots): Work<Iterate> {
  snapshots.leave()
  if (!driver.status) yield* driver.advance()
  const atHand = driver.status ? yield* driver.gap() : driver.freeGap
  snapshots.take()
  const { objective, method, status, history } = driver
  const iterations = history.length
  let [x, gap]: [Vec | undefined, number | undefined] = [undefined, atHand]
  return {
    get x() {
      return (x ??= snapshots.at(iterations))
    },
    get history() {
      return history.slice(0, iterations)
    },
    objective,
    iterations,
    method,
    status,
    get gap() {
      return (gap ??= status || method !== "gcgls" ? undefined : snapshots.gapAt(iterations))
    },
  }
}

/**
 * The iterates of a solve, one for each step, computed as they are pulled. The last one has a `status`; if no step is
 * needed, it is the only one. Reading `x` is cheap for the latest iterate and the best one. For any other it repeats steps.
 */
export const iterate = (problem: Problem, options: SolveOptions = {}): Stream.Stream<Iterate, SolverError> =>
  Effect.gen(function* () {
    const pace = { pausedAt: performance.now() }
    const { asked, plan } = yield* Effect.acquireRelease(
      perform(function* () {
        const asked = request(problem, options)
        return { asked, plan: asked.open() }
      }),
      ({ plan }) => Effect.sync(() => plan.arena.release()),
    )
    const { driver, snapshots } = yield* perform(function* () {
      const driver = yield* Driver.start(plan, asked.problem, asked.options)
      return { driver, snapshots: new Snapshots(asked, plan, driver) }
    }, pace)
    yield* Effect.addFinalizer(() => Effect.sync(() => snapshots.close()))
    return Stream.fromEffectRepeat(perform(() => nextIterate(driver, snapshots), pace)).pipe(
      Stream.takeUntil(({ status }) => status !== undefined),
    )
  }).pipe(Stream.unwrap, Stream.withSpan("schur.iterate"))

/** Runs a stream of iterates for at most the given time, and gives the one of least objective; `None` if there was none. */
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
