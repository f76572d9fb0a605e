import type { Buffer } from "../../runtime/machine/plan.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { firstNonFinite, type Vec } from "../../vector/vec.ts"
import type { Case, Judge } from "../optimality/judge.ts"
import type { Verdict } from "../optimality/verdict.ts"
import { overflow } from "../problem/errors.ts"
import type { Progress } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import type { Status } from "../problem/solution.ts"
import type { Begun } from "./begin.ts"

/** Fewer steps say nothing of a trend. */
const LEAST_WINDOW = 8
/** A look costs a few steps, so the next one waits for this share of the steps so far. */
const PAUSE = 1 / 8
/** A look may spend this share of the products so far on CG. */
const SEARCH = 1 / 8
/** Slower progress than this over half of the steps is none, whatever the tolerance. */
const STANDSTILL = 1e-6
/** ADMM and restarted FISTA can rest for a few dozen steps and then go on. */
const PATIENCE = 64

/** One method's run on one model. The history tells when to measure the optimality, and only that measure says "converged". */
export class Leg {
  status: Status | undefined
  /** The last measurement, if it is of the current point. */
  verdict: Verdict | undefined
  progress: Progress
  private readonly objectives: Array<number> = []
  private readonly looks: Array<{ readonly steps: number; readonly optimality: number }> = []

  constructor(
    readonly model: Model,
    readonly judge: Judge,
    readonly begun: Begun,
    readonly maxSteps: number,
    private readonly draft: boolean,
  ) {
    this.progress = begun.stepper.start
  }

  get x(): Buffer {
    return this.begun.stepper.x()
  }

  /** A copy of the current point: real if the problem makes it so. */
  read(): Vec {
    const { plan, feasible, problem } = this.model
    const [x, copy] = [this.x, feasible.read(this.x, problem.A.domain)]
    // A sum of squares on the kernels is the quick way to rule out NaN.
    return Number.isFinite(blas.squaredNorm(plan, x)) || firstNonFinite(copy) < 0 ? copy : overflow(this.begun.name)
  }

  *step(): Work<void> {
    this.progress = yield* this.begun.stepper.step()
    this.objectives.push(this.progress.objective)
    yield* this.review()
  }

  /** Sets the status, if the run should end at the current point. */
  *review(): Work<void> {
    const [{ objective, ready, stalled }, steps] = [this.progress, this.objectives.length]
    if (!Number.isFinite(objective)) overflow(this.begun.name)
    const tolerance = Math.max(this.begun.tolerance, 4 * this.model.plan.epsilon)
    const rested = steps >= (this.looks.at(-1)?.steps ?? -1) * (1 + PAUSE) + 1
    const seemsDone = rested && (ready ?? this.isFlat(tolerance, steps / 4))
    const standing = rested && steps >= PATIENCE && this.isFlat(Math.min(tolerance, STANDSTILL), steps / 2)
    this.verdict = undefined
    if (!seemsDone && !stalled && !standing && steps < this.maxSteps) return

    if (this.draft) return void (this.status = steps < this.maxSteps ? "stagnated" : "iterationLimit")

    const { optimality } = yield* this.look(tolerance, stalled || standing ? "stuck" : seemsDone ? "ready" : "cutShort")
    const earlier = this.looks.findLast((look) => look.steps <= steps / 2)
    this.looks.push({ steps, optimality })
    // A method that is cut short while it knows of more to do may have J right, and x not yet.
    const unfinished = ready === false && !stalled && !standing
    if (optimality <= tolerance && !unfinished) this.status = "converged"
    else if (stalled || (standing && earlier && optimality > earlier.optimality / 2)) this.status = "stagnated"
    else if (steps >= this.maxSteps) this.status = "iterationLimit"
  }

  private *look(tolerance: number, occasion: Case["occasion"]): Work<Verdict> {
    const { stepper, products, name } = this.begun
    const effort = products * this.objectives.length
    const verdict = yield* this.judge.verdict({
      x: this.x,
      read: () => this.read(),
      multipliers: stepper,
      reported: this.progress.objective,
      tolerance,
      maxSteps: Math.ceil(SEARCH * effort),
      effort,
      occasion,
    })
    if (!Number.isFinite(verdict.objective) || Number.isNaN(verdict.optimality)) overflow(name)
    return (this.verdict = verdict)
  }

  /** Whether the objective has stayed within a share of itself over the last steps. */
  private isFlat(share: number, steps: number): boolean {
    const { objectives, progress, begun, model } = this
    const first = objectives.length - 1 - Math.max(LEAST_WINDOW, Math.ceil(steps))
    // A loss that the data can meet exactly ends in rounding, and no share of that is ever flat.
    const ofLoss = model.data.loss ? 16 * model.plan.epsilon * Math.abs(begun.stepper.start.objective) : 0
    const allowed = share * Math.abs(progress.objective) + (begun.tolerance && (begun.stepper.noise ?? 0) + ofLoss)
    if (first < 0) return false
    for (let k = first; k < objectives.length; k++)
      if (Math.abs(objectives[k] - progress.objective) > allowed) return false
    return true
  }
}
