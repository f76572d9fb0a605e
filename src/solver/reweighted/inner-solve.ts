/** The quadratic solve inside one outer step of IRLS, by either Schur complement. */
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { gcgls } from "../krylov/gcgls.ts"
import { gcgme } from "../krylov/gcgme.ts"
import { preconditionerFor } from "../precondition/preconditioner.ts"
import type { Refreshable } from "../precondition/weighted.ts"
import { lacksInverse, requireCommuting, requireInverseC } from "../problem/applicability.ts"
import type { Model } from "../problem/model.ts"
import type { IrlsOptions, PreconditionedOptions } from "../problem/options.ts"
import { quadraticValue } from "../problem/regularizer.ts"
import { reweightedInverse } from "./reweighted-inverse.ts"
import type { ReweightedPenalty } from "./reweighted-penalty.ts"
import type { Enough, Schedule } from "./schedule.ts"

export interface InnerSolve {
  /** Lowers the reweighted objective from x, in place. It is given the data term there, and returns the new one. */
  solve(schedule: Schedule, misfit: number): Work<number>
  /** That of GCGME. */
  readonly r?: Buffer
}

/** A Cholesky factor of a 2-D grid has up to about this many entries for each unknown; that of a 3-D grid has far more. */
const AFFORDABLE_FILL = 48

function* stepUntil(enough: Enough, step: () => number): Work<void> {
  for (let steps = 0, gain = 0; !enough(steps, gain); steps++) {
    gain = step()
    if (gain === 0) return
    yield
  }
}

export function* overGcgls(
  model: Model,
  penalty: ReweightedPenalty,
  x: Buffer,
  choice: NonNullable<PreconditionedOptions["preconditioner"]>,
): Work<InnerSolve> {
  const cg = yield* gcgls(model, penalty, x)
  const preconditioner = yield* preconditionerFor(model, choice, penalty.terms)
  return {
    *solve(schedule) {
      cg.restart(yield* preconditioner())
      yield* stepUntil(schedule.enoughOfGcgls(cg), cg.step)
      return cg.misfit()
    },
  }
}

function* overGcgme(
  model: Model,
  penalty: ReweightedPenalty,
  x: Buffer,
  inverseR: Refreshable,
  warm: boolean,
): Work<InnerSolve> {
  const { plan } = model
  const cg = yield* gcgme(model, penalty, inverseR.run)
  if (warm) cg.aimAt(x)
  const rounding = (4 * plan.epsilon) ** 2 * blas.squaredNorm(plan, model.data.b)
  return {
    r: cg.r,
    *solve(schedule, misfit) {
      yield* inverseR.refresh()
      cg.restart()
      const enough = schedule.enoughOfGcgme(cg, () => misfit + quadraticValue(plan, penalty, x))
      yield* stepUntil((steps, gain) => !(cg.squaredResidual() > rounding) || enough(steps, gain), cg.step)
      blas.copy(plan, x, cg.x)
      return cg.misfit()
    },
  }
}

/** Over the Schur complement that was asked for, or that suits the problem. */
export function* innerSolve(
  model: Model,
  penalty: ReweightedPenalty,
  x: Buffer,
  options: IrlsOptions,
): Work<InnerSolve> {
  const { preconditioner, innerIterations, x0 } = options
  const { operators, convex } = model.penalty
  const primalOnly = preconditioner || !model.feasible.commutesWith(operators)
  const inner = options.inner ?? (!(yield* model.data.weighable()) ? "gcgme" : primalOnly ? "gcgls" : undefined)
  if (inner !== "gcgls") {
    yield* requireCommuting(model, "irls over gcgme", operators)
    // Factoring pays only without convexity, where the exact R⁻¹ finds better minima.
    const maxEntries = inner ? Infinity : convex ? 0 : AFFORDABLE_FILL * model.columns
    const inverseR = yield* reweightedInverse(model, penalty, maxEntries)
    if (inverseR) return yield* overGcgme(model, penalty, x, inverseR, x0 !== undefined)
    const why = `irls over gcgme needs the inverse of FᴴDF, which has none for ${operators.join(" and ")}: F must be invertible, or sparse and injective`
    if (inner) yield* lacksInverse(model, "R", why)
  }
  yield* requireInverseC(model, "irls over gcgls")
  return yield* overGcgls(
    model,
    penalty,
    x,
    preconditioner ?? (innerIterations === undefined ? "pseudoDiagonal" : "none"),
  )
}
