import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { Solver } from "schur"
import { run } from "../support/values.ts"
import { median, report } from "./harness.ts"
import { problems } from "./problems.ts"

const METHODS = ["gcgls", "gcgme", "irls", "firls", "fista", "sparsa", "admm", "pdhg"]

/** Milliseconds from the call, set-up included, until the objective reaches the goal; infinite if it does not in time. */
const timeToReach = async (problem, method, goal, patience) => {
  const start = performance.now()
  const reached = Solver.iterate(problem, { method }).pipe(
    Stream.filter(({ objective }) => objective <= goal),
    Stream.runHead,
  )
  const found = await run(
    reached.pipe(
      Effect.timeout(patience),
      Effect.orElseSucceed(() => undefined),
    ),
  )
  return found?._tag === "Some" ? performance.now() - start : Infinity
}

/** `ONLY=text` keeps the problems whose names hold it. */
export default async () => {
  for (const [name, problem] of Object.entries(problems())) {
    if (!name.includes(process.env.ONLY ?? "")) continue
    const { objective, method: picked } = await run(Solver.solve(problem))
    const others = await Promise.all(
      METHODS.map((method) =>
        run(
          Solver.iterate(problem, { method }).pipe(
            Solver.bestWithin(800),
            Effect.orElseSucceed(() => undefined),
          ),
        ),
      ),
    )
    const goal = 1.001 * Math.min(objective, ...others.map((found) => found?.value?.objective ?? Infinity))
    const patience = 3 * (await timeToReach(problem, undefined, goal, 60_000)) + 50
    const times = new Map([undefined, ...METHODS].map((method) => [method, []]))
    // Short times are noisy, and cheap to repeat.
    for (let round = 0; round < (patience < 300 ? 21 : 7); round++) {
      for (const [method, list] of times)
        list.push(
          list.length > 1 && Math.min(...list) === Infinity
            ? Infinity
            : await timeToReach(problem, method, goal, patience),
        )
    }
    const [ours, ...rest] = [...times].map(([method, list]) => ({ method, time: median(list) }))
    rest.sort((a, b) => a.time - b.time)
    const ratio = ours.time / rest[0].time
    const field = rest.filter(({ time }) => time < Infinity).map(({ method, time }) => `${method} ${time.toFixed(0)}`)
    report(
      name,
      `solve picks ${picked} and takes ${ratio.toFixed(2)} times the fastest (limit 1.5); ${ours.time.toFixed(0)} ms against ${field.join(", ")}`,
      ratio <= 1.5,
    )
  }
}
