/** The reconstructions that need no tuning: `haar`, and `adaptive`, which goes on from it. */
import { applying } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { normalSteps } from "../../solver/krylov/normal-steps.ts"
import type { SolveOptions } from "../../solver/problem/options.ts"
import type { Solution } from "../../solver/problem/solution.ts"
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
import { passesFor } from "./schedule.ts"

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
  const solve = passesFor(encoding, offGrid, given)
  const passes: Solve = (pass, { pilot, x0 = rough }) => {
    ledger.course.onStage?.(pilot ? "pilot" : "solve")
    return solve(pass, { pilot, x0 })
  }
  const solution = yield* haar(encoding, levels, passes)
  const { precision, onStep } = given
  if (kind === "adaptive") ledger.course.onStage?.("patches")
  const x = kind === "haar" ? solution.x : yield* patchRounds(encoding, levels, solution.x, { precision, onStep })
  return { ...solution, x, tau: levels.tau }
}
