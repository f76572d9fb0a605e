import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { firstNonFinite, type Vec } from "../../vector/vec.ts"
import { BreakdownError, overflow } from "../problem/errors.ts"
import type { Progress } from "../problem/method.ts"
import { begin, type Begun } from "./begin.ts"
import { Model } from "../problem/model.ts"
import type { MethodName, SolveOptions } from "../problem/options.ts"
import type { Problem } from "../problem/problem.ts"
import type { Solution, Status } from "../problem/solution.ts"

/** How far a solve has come. */
export type Step = Pick<Solution, "method" | "iterations" | "objective">

const DIVERGENCE = 1000

/** Runs any method: it owns the history and the decision to stop. */
export class Driver {
  readonly history: Array<number> = []
  status: Status | undefined
  objective = NaN
  /** The gap, from a method that has it without further work. */
  freeGap: number | undefined
  /** The steps that an earlier method took. */
  private handedOverAt = 0

  private constructor(
    private readonly model: Model,
    private begun: Begun,
    /** Whether the solve began at zero. */
    private readonly cold: boolean,
  ) {}

  /** The problem and the options must have been checked. */
  static *start(plan: Plan, problem: Problem, options: SolveOptions): Work<Driver> {
    const model = yield* Model.of(plan, problem)
    const driver = new Driver(model, yield* begin(model, options), !options.x0)
    const { trivial } = model
    if (trivial) blas.fill(plan, driver.x, 0)
    yield* driver.record(trivial ? { objective: 0, residual: 0, exact: true } : driver.begun.stepper.start)
    return driver
  }

  get method(): MethodName {
    return this.begun.name
  }

  get x(): Buffer {
    return this.begun.stepper.x()
  }

  *advance(): Work<void> {
    const { successor, maxIterations } = this.begun
    if (successor && this.history.length >= maxIterations) {
      const next = yield* successor(this.read())
      this.begun = { ...next, maxIterations: maxIterations + next.maxIterations }
      this.handedOverAt = maxIterations
    }
    const progress = yield* this.begun.stepper.step()
    this.history.push(progress.objective)
    yield* this.record(progress)
  }

  *gap(): Work<number | undefined> {
    return this.begun.stepper.gap ? yield* this.begun.stepper.gap() : this.freeGap
  }

  /** A copy of a point: real if the problem makes it so. */
  read(x: Buffer = this.x): Vec {
    const { plan, dropsImaginary, problem } = this.model
    const copy = plan.read(dropsImaginary ? blas.planeOf(x, "re") : x, problem.A.domain)
    return firstNonFinite(copy) < 0 ? copy : overflow(this.method)
  }

  *finish(onStep?: (step: Step) => void): Work<Solution> {
    while (!this.status) {
      yield* this.advance()
      onStep?.({ method: this.method, iterations: this.history.length, objective: this.objective })
      yield
    }
    const { objective, history, method, status } = this
    const gap = yield* this.gap()
    return {
      x: this.read(),
      objective,
      history,
      iterations: history.length,
      method,
      status,
      ...(gap !== undefined && { gap }),
    }
  }

  private *record(progress: Progress): Work<void> {
    const { model, history } = this
    if (!Number.isFinite(progress.objective) || Number.isNaN(progress.residual)) overflow(this.method)
    this.objective = progress.objective
    this.freeGap = progress.gap
    this.status = this.judge(progress)
    if (!this.status || !(yield* model.weighable())) return
    // Steps track the objective by recurrences; the result gets it from the definition.
    this.objective = (yield* model.misfit(this.x)) + (yield* model.penalty(this.x))
    if (history.length) history[history.length - 1] = this.objective
    if (this.status === "converged" && this.objective > DIVERGENCE * Math.abs(this.begun.stepper.start.objective))
      yield* this.checkDivergence()
  }

  /** No minimum lies far above the objective of x = 0. */
  private *checkDivergence(): Work<void> {
    const { model, objective, method } = this
    const zero = model.plan.vector(model.columns)
    if (objective <= DIVERGENCE * Math.abs((yield* model.misfit(zero)) + (yield* model.penalty(zero)))) return
    throw new BreakdownError({ message: `${method} diverged. Check any custom adjoint with Laws.operator.` })
  }

  private judge({ residual, exact, stalled }: Progress): Status | undefined {
    const { stopsOn, maxIterations, successor } = this.begun
    const tolerance = Math.max(this.begun.tolerance, 4 * this.model.plan.epsilon)
    if (exact || (residual <= tolerance && (stopsOn === "residual" || this.settled(tolerance)))) return "converged"
    if (stalled) return "stagnated"
    return this.history.length >= maxIterations && !successor ? "iterationLimit" : undefined
  }

  /** The change over the last quarter of the steps estimates what remains, even where convergence is sublinear. */
  private settled(tolerance: number): boolean {
    const { history } = this
    const steps = history.length - this.handedOverAt
    const window = Math.max(8, Math.ceil(steps / 4))
    if (steps <= window) return false
    const allowed = tolerance * Math.abs(this.objective) + (this.begun.tolerance && (this.begun.stepper.noise ?? 0))
    for (let k = history.length - 1 - window; k < history.length; k++)
      if (Math.abs(history[k] - this.objective) > allowed) return false
    if (!this.cold || this.handedOverAt) return true
    // Where the window holds a fair part of the whole descent from zero, tiny steps are its start, not its end.
    const [whole, recent] = [this.begun.stepper.start.objective, history.at(-1 - window)!].map(
      (earlier) => earlier - this.objective,
    )
    const noise = (this.begun.stepper.noise ?? 0) + 64 * this.model.plan.epsilon * Math.abs(this.objective)
    return whole <= noise || recent <= whole / 100 + noise
  }
}
