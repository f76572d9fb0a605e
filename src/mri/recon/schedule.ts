/** Which method the passes of `haar` take, and how far. The image stops changing visibly long before the objective has settled. */
import type { MethodName, SolveOptions } from "../../solver/problem/options.ts"
import type { Solution } from "../../solver/problem/solution.ts"
import { drafting, solving } from "../../solver/run/solve.ts"
import type { Encoding } from "./encoding.ts"
import type { Solve } from "./haar.ts"

type Schedule = Readonly<Record<"pilot" | "final", SolveOptions>>

const schedule = (both: SolveOptions, pilot: SolveOptions, final: SolveOptions): Schedule => ({
  pilot: { ...both, ...pilot },
  final: { ...both, ...final },
})

const byAdmm = (innerIterations?: number): Schedule =>
  schedule(
    { method: "admm", innerIterations },
    { tolerance: 1e-2, maxIterations: 25 },
    { tolerance: 5e-3, maxIterations: 60 },
  )

const byGradient = (method: MethodName): Schedule =>
  schedule({ method, tolerance: 1e-3 }, { maxIterations: 100 }, { maxIterations: 200 })

// With coils, products with AᴴA are the dear part, and these two take few of them.
const OFF_GRID = schedule(
  { method: "admm", innerIterations: 2 },
  { tolerance: 1e-2, maxIterations: 50 },
  { tolerance: 1e-2, maxIterations: 150 },
)
const QUICK = schedule(
  { method: "fista", innerIterations: 2 },
  { tolerance: 1e-4, maxIterations: 40 },
  { tolerance: 1e-2, maxIterations: 60 },
)
/** Regular undersampling leaves aliases that the objective hardly sees, and CG removes them sooner. */
const THOROUGH = byAdmm(8)

const scheduleFor = ({ maps }: Encoding, offGrid: boolean, { method }: SolveOptions): Schedule => {
  if (method) return method === "admm" ? byAdmm() : byGradient(method)
  return !maps ? byAdmm() : offGrid ? OFF_GRID : QUICK
}

/** Whether it was cut short while ten steps still gained a thousandth. An easy scan creeps on more slowly than that. */
const stillFalls = ({ status, history }: Solution): boolean =>
  status === "iterationLimit" && (history.at(-11) ?? Infinity) > 1.001 * history.at(-1)!

/** A quick pilot that does not settle shows the scan to be a hard one, from then on. */
export const passesFor = (encoding: Encoding, offGrid: boolean, given: SolveOptions): Solve => {
  let own = scheduleFor(encoding, offGrid, given)
  return function* (problem, { pilot, x0 }) {
    if (!pilot) return yield* solving(problem, { ...own.final, x0, ...given })
    const first = yield* drafting(problem, { ...own.pilot, x0, ...given })
    if (own !== QUICK || !stillFalls(first)) return first
    own = THOROUGH
    return yield* drafting(problem, { ...own.pilot, x0: first.x, ...given })
  }
}
