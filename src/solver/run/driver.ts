import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { firstNonFinite, type Vec } from "../../vector/vec.ts"
import { BreakdownError, overflow } from "../problem/errors.ts"
import type { Progress } from "../problem/method.ts"
import { begin, type Begun } from "./begin.ts"
import { type Model, objectiveAt } from "../problem/model.ts"
import { checkedModel, type Request } from "./request.ts"
import type { MethodName, SolveOptions } from "../problem/options.ts"
import type { Problem } from "../problem/problem.ts"
import type { Solution, Status } from "../problem/solution.ts"

const DIVERGENCE = 1000

/** Whether x = 0 is plainly the answer. */
const isTrivial = ({ b, penalty }: Problem): boolean =>
  [b, ...(penalty?.terms ?? []).map((term) => term.prior)].every((v) => !v?.re.some(Boolean) && !v?.im?.some(Boolean))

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
    private readonly options: SolveOptions,
  ) {}

  static *start(plan: Plan, { problem, options }: Request): Work<Driver> {
    const model = yield* checkedModel(plan, problem)
    const driver = new Driver(model, yield* begin(model, options), options)
    const trivial = isTrivial(problem)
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
    this.options.onStep?.({ method: this.method, iterations: this.history.length, objective: this.objective })
  }

  /** Work that gives the gap of the current point at any later time, where it is not free. */
  *deferGap(): Work<(() => Work<number>) | undefined> {
    return this.begun.stepper.deferGap && (yield* this.begun.stepper.deferGap())
  }

  /** A copy of the current point: real if the problem makes it so. */
  read(): Vec {
    const { plan, feasible, problem } = this.model
    const x = feasible.dropsImaginary ? blas.planeOf(this.x, "re") : this.x
    const copy = plan.read(x, problem.A.domain)
    // A sum of squares on the kernels is the quick way to rule out NaN.
    return Number.isFinite(blas.squaredNorm(plan, x)) || firstNonFinite(copy) < 0 ? copy : overflow(this.method)
  }

  *finish(): Work<Solution> {
    while (!this.status) {
      yield* this.advance()
      yield
    }
    const { objective, history, method, status } = this
    const deferred = yield* this.deferGap()
    const gap = deferred ? yield* deferred() : this.freeGap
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
    if (!this.status || !(yield* model.data.weighable())) return
    // Steps track the objective by recurrences; the result gets it from the definition.
    this.objective = yield* objectiveAt(model, this.x)
    if (history.length) history[history.length - 1] = this.objective
    if (this.status === "converged" && this.objective > DIVERGENCE * Math.abs(this.begun.stepper.start.objective))
      yield* this.checkDivergence()
  }

  /** No minimum lies far above the objective of x = 0. */
  private *checkDivergence(): Work<void> {
    const { model, objective, method } = this
    const zero = model.plan.vector(model.columns)
    if (objective <= DIVERGENCE * Math.abs(yield* objectiveAt(model, zero))) return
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
    if (this.options.x0 || this.handedOverAt) return true
    // Where the window holds a fair part of the whole descent from zero, tiny steps are its start, not its end.
    const [whole, recent] = [this.begun.stepper.start.objective, history.at(-1 - window)!].map(
      (earlier) => earlier - this.objective,
    )
    const noise = (this.begun.stepper.noise ?? 0) + 64 * this.model.plan.epsilon * Math.abs(this.objective)
    return whole <= noise || recent <= whole / 100 + noise
  }
}
