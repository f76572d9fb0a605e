/** The reconstructions that need no tuning: `haar`, and `adaptive`, which goes on from it. */
import { applying } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { SolveOptions } from "../../solver/problem/options.ts"
import type { Solution } from "../../solver/problem/solution.ts"
import { drafting, solving } from "../../solver/run/solve.ts"
import { conjugate, multiply } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { mean } from "../../vector/statistics.ts"
import type { Vec } from "../../vector/vec.ts"
import type { Ledger } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"
import type { Encoding } from "./encoding.ts"
import { haar, levelsFor } from "./haar.ts"
import { patchRounds } from "./patch-rounds.ts"
import { steepPhase } from "./phase.ts"
import { ADAPTIVE_METHODS } from "./regularizer.ts"

/** The image stops changing visibly long before the objective has settled. */
const LIMITS = {
  admm: { pilot: { tolerance: 1e-2, maxIterations: 25 }, final: { tolerance: 5e-3, maxIterations: 60 } },
  gradient: { pilot: { tolerance: 1e-3, maxIterations: 100 }, final: { tolerance: 1e-3, maxIterations: 200 } },
}
/** Off the grid, least squares evens out the density of the samples within this many steps. */
const ROUGH_STEPS = 6

export interface Untuned {
  readonly kind: "adaptive" | "haar"
  readonly deviation: number
  /** The phase that an echo off the center puts on the image. */
  readonly ramp: Vec | undefined
  readonly given: SolveOptions
}

function* withSteepPhase(
  { problem }: Encoding,
  scan: Scan,
  axes: ReadonlyArray<number>,
  ramp: Vec | undefined,
  ledger: Ledger,
): Work<Vec | undefined> {
  if (!ledger.allows("steep-phase")) return ramp
  const rough = scan.trajectory
    ? (yield* drafting(problem, { method: "gcgls", maxIterations: ROUGH_STEPS })).x
    : yield* applying(Op.adjoint(problem.A), problem.b)
  const steep = yield* steepPhase(ramp ? multiply(rough, conjugate(ramp)) : rough, axes)
  if (!steep) return ramp
  ledger.note("steep-phase", "The image has a steep phase, as after a swept pulse, which the prior follows.")
  return ramp ? multiply(steep, ramp) : steep
}

/** The figures of the solution are those of the last convex solve. */
export function* untuned(
  encoding: Encoding,
  scan: Scan,
  { kind, deviation, ramp, given }: Untuned,
  ledger: Ledger,
): Work<Solution & { readonly tau: number }> {
  if (given.method) check.oneOf(`With the ${kind} penalty, the method`, given.method, ADAPTIVE_METHODS)
  const plain = yield* levelsFor(encoding, deviation, scan.averages ? mean(scan.averages.re.filter(Boolean)) : 1)
  const levels = { ...plain, ramp: yield* withSteepPhase(encoding, scan, plain.axes, ramp, ledger) }
  // Off the grid ADMM needs its circulant preconditioner, and coil maps can defeat that.
  const method = given.method ?? (encoding.maps && scan.trajectory ? "fista" : "admm")
  const limits = LIMITS[method === "admm" ? "admm" : "gradient"]
  const solution = yield* haar(encoding, levels, (pass, { pilot, x0 }) =>
    (pilot ? drafting : solving)(pass, { method, x0, ...limits[pilot ? "pilot" : "final"], ...given }),
  )
  const { precision, onStep } = given
  const x = kind === "haar" ? solution.x : yield* patchRounds(encoding, levels, solution.x, { precision, onStep })
  return { ...solution, x, tau: levels.tau }
}
