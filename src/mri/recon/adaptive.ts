/** The reconstructions that need no tuning: `haar`, and `adaptive`, which goes on from it. */
import { applying } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { normalSteps } from "../../solver/krylov/normal-steps.ts"
import type { MethodName, SolveOptions } from "../../solver/problem/options.ts"
import type { Solution } from "../../solver/problem/solution.ts"
import { drafting, solving } from "../../solver/run/solve.ts"
import { conjugate, multiply } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { mean } from "../../vector/statistics.ts"
import type { Vec } from "../../vector/vec.ts"
import type { Ledger } from "../scan/correction.ts"
import type { Encoding } from "./encoding.ts"
import { haar, levelsFor, type Solve } from "./haar.ts"
import { patchRounds } from "./patch-rounds.ts"
import { steepPhase } from "./phase.ts"
import { ADAPTIVE_METHODS } from "./regularizer.ts"

/** The image stops changing visibly long before the objective has settled. */
const LIMITS = {
  admm: { pilot: { tolerance: 1e-2, maxIterations: 25 }, final: { tolerance: 5e-3, maxIterations: 60 } },
  gradient: { pilot: { tolerance: 1e-3, maxIterations: 100 }, final: { tolerance: 1e-3, maxIterations: 200 } },
  coils: { pilot: { tolerance: 2e-2, maxIterations: 100 }, final: { tolerance: 1e-2, maxIterations: 200 } },
}
/** Off the grid, least squares evens out the density of the samples within this many steps. */
const ROUGH_STEPS = 6

export interface Untuned {
  readonly kind: "adaptive" | "haar"
  readonly deviation: number
  /** The phase that an echo off the center puts on the image. */
  readonly ramp: Vec | undefined
  readonly averages: Vec | undefined
  readonly offGrid: boolean
  readonly given: SolveOptions
}

/** With coils a product with AᴴA is the dearest part of a step, and ADMM's circulant preconditioner saves few of them. */
const scheduleFor = (
  { maps }: Encoding,
  offGrid: boolean,
  method: MethodName | undefined,
): SolveOptions & typeof LIMITS.admm => {
  if (method) return { method, ...LIMITS[method === "admm" ? "admm" : "gradient"] }
  if (!maps) return { method: "admm", ...LIMITS.admm }
  return offGrid
    ? { method: "admm", innerIterations: 2, ...LIMITS.coils }
    : { method: "fista", innerIterations: 1, ...LIMITS.coils }
}

function* withSteepPhase(
  { problem }: Encoding,
  known: Vec | undefined,
  axes: ReadonlyArray<number>,
  ramp: Vec | undefined,
  ledger: Ledger,
): Work<Vec | undefined> {
  if (!ledger.allows("steep-phase")) return ramp
  const rough = known ?? (yield* applying(Op.adjoint(problem.A), problem.b))
  const steep = yield* steepPhase(ramp ? multiply(rough, conjugate(ramp)) : rough, axes)
  if (!steep) return ramp
  ledger.note("steep-phase", "The image has a steep phase, as after a swept pulse, which the prior follows.")
  return ramp ? multiply(steep, ramp) : steep
}

/** The figures of the solution are those of the last convex solve. */
export function* untuned(
  encoding: Encoding,
  { kind, deviation, ramp, averages, offGrid, given }: Untuned,
  ledger: Ledger,
): Work<Solution & { readonly tau: number }> {
  if (given.method) check.oneOf(`With the ${kind} penalty, the method`, given.method, ADAPTIVE_METHODS)
  ledger.course.onStage?.("pilot")
  const plain = yield* levelsFor(encoding, deviation, averages ? mean(averages.re.filter(Boolean)) : 1)
  const rough = offGrid ? yield* normalSteps(encoding.problem, ROUGH_STEPS, given.precision) : undefined
  const levels = { ...plain, ramp: yield* withSteepPhase(encoding, rough, plain.axes, ramp, ledger) }
  const { pilot: first, final, ...method } = scheduleFor(encoding, offGrid, given.method)
  const passes: Solve = (pass, { pilot, x0 }) => {
    ledger.course.onStage?.(pilot ? "pilot" : "solve")
    return (pilot ? drafting : solving)(pass, { ...method, x0: x0 ?? rough, ...(pilot ? first : final), ...given })
  }
  const solution = yield* haar(encoding, levels, passes)
  const { precision, onStep } = given
  if (kind === "adaptive") ledger.course.onStage?.("patches")
  const x = kind === "haar" ? solution.x : yield* patchRounds(encoding, levels, solution.x, { precision, onStep })
  return { ...solution, x, tau: levels.tau }
}
