import type { Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { multiply, reciprocal } from "../../vector/arithmetic.ts"
import { slice } from "../../vector/axes.ts"
import type { Vec } from "../../vector/vec.ts"
import { Judge } from "../optimality/judge.ts"
import { boundsOf, isSign } from "../problem/constraint.ts"
import { BreakdownError } from "../problem/errors.ts"
import { objectiveAt } from "../problem/model.ts"
import { leavesChoiceOpen, type MethodName, type SolveOptions } from "../problem/options.ts"
import type { Problem } from "../problem/problem.ts"
import type { MeasuredSolution, Status } from "../problem/solution.ts"
import { stack } from "../problem/stacking.ts"
import { begin } from "./begin.ts"
import { type Course, nextCourse, stepsWorthTaking } from "./hand-over.ts"
import { Leg } from "./leg.ts"
import { checkedModel, planFor, type Request } from "./request.ts"

/** No minimum lies this far above the objective of x = 0. */
const DIVERGENCE = 1000

/** Whether there is nothing to fit, so that zero is the answer from any start. */
const isTrivial = ({ A, b, loss, penalty, constraint }: Problem): boolean => {
  const [terms, bounds] = [penalty?.terms ?? [], boundsOf(constraint, A.domain)]
  return (
    [b, ...terms.map((term) => term.prior)].every((v) => !v?.re.some(Boolean) && !v?.im?.some(Boolean)) &&
    !loss &&
    (!bounds || isSign(bounds)) &&
    terms.every((term) => term._tag !== "proximal" || term.kind.least === 0)
  )
}

/** Runs a solve as one leg or more. It owns the history and the memory, and must be closed. */
export class Driver {
  readonly history: Array<number> = []
  status: Status | undefined
  private course: Course
  private leg!: Leg
  private plan: Plan | undefined
  /** Whether `solve` may change the method. */
  private free = false
  private readonly options: SolveOptions
  private readonly limit: number
  private readonly stacked: boolean

  /** A `draft` ends where it seems done, takes no measurement, and so never says "converged". */
  constructor(
    asked: Request,
    private readonly draft = false,
  ) {
    const { problem, options, stacked } = stack(asked.problem, asked.options)
    this.stacked = stacked
    this.options = options
    this.limit = Math.min(options.maxIterations ?? Infinity, options.outerIterations ?? Infinity)
    this.course = { problem, options }
  }

  get method(): MethodName {
    return this.leg.begun.name
  }

  /** Steps track it by recurrences, and a measurement takes it from the definition. */
  get objective(): number {
    return (this.leg.verdict ?? this.leg.progress).objective
  }

  /** The gap, where it is known without further work. */
  get freeGap(): number | undefined {
    return this.leg.progress.gap ?? this.leg.verdict?.gap
  }

  *start(): Work<void> {
    yield* this.beginLeg(isTrivial(this.course.problem) ? undefined : this.options.x0)
    yield* this.settle()
  }

  *advance(): Work<void> {
    yield* this.leg.step()
    this.history.push(this.objective)
    yield* this.settle()
    this.options.onStep?.({ method: this.method, iterations: this.history.length, objective: this.objective })
  }

  /** Work that gives the gap of the current point at any later time, where it is not free. */
  *deferGap(): Work<(() => Work<number>) | undefined> {
    const { stepper } = this.leg.begun
    return stepper.deferGap && (yield* stepper.deferGap())
  }

  read(): Vec {
    return this.stacked ? slice(this.unknowns(), 0, 0) : this.unknowns()
  }

  *finish(): Work<MeasuredSolution> {
    while (!this.status) {
      yield* this.advance()
      yield
    }
    const { objective, history, method, status } = this
    const deferred = yield* this.deferGap()
    const gap = deferred ? yield* deferred() : this.freeGap
    const optimality = this.leg.verdict?.optimality ?? Infinity
    const iterations = history.length
    return {
      x: this.read(),
      objective,
      history,
      iterations,
      method,
      status,
      optimality,
      ...(gap !== undefined && { gap }),
    }
  }

  close(): void {
    this.plan?.arena.release()
  }

  /** With the hidden ones. */
  private unknowns(): Vec {
    const [x, { units }] = [this.leg.read(), this.course]
    return units ? multiply(x, units) : x
  }

  private *beginLeg(x0: Vec | undefined): Work<void> {
    const { problem, options, units, last } = this.course
    const first = !this.plan
    const dense = !first && problem === this.leg.model.problem ? this.leg.judge.dense : undefined
    const asked = { problem, options: { ...options, x0: x0 && units ? multiply(x0, reciprocal(units)) : x0 } }
    this.close()
    const model = yield* checkedModel((this.plan = planFor(asked)), problem)
    const judge = new Judge(model, dense)
    const begun = yield* begin(model, asked.options, judge)
    if (first) this.free = !this.draft && model.penalty.convex && leavesChoiceOpen(options)
    const own = this.limit < Infinity ? this.limit - this.history.length : begun.maxIterations
    const maxSteps = this.free && !last ? Math.min(own, stepsWorthTaking(problem, begun)) : own
    this.leg = new Leg(model, judge, begun, isTrivial(problem) ? 0 : maxSteps, this.draft)
    yield* this.leg.review()
  }

  /** Ends the solve where its leg has ended, or begins the next leg. */
  private *settle(): Work<void> {
    const { status, judge, model, begun, verdict } = this.leg
    const mayGoOn = this.free && status !== "converged" && this.history.length < this.limit
    // Once the dense solution has shown a point to be short of the optimum, there is no need to iterate on.
    const ended = status !== undefined || (judge.dense && verdict && begun.name !== "direct")
    const next = mayGoOn && ended ? yield* nextCourse(this.course, model, begun) : undefined
    if (next) {
      const x = this.unknowns()
      this.course = next
      yield* this.beginLeg(x)
      return yield* this.settle()
    }
    if (status && status !== "iterationLimit") yield* this.checkDivergence()
    this.status = status
  }

  /** A dual method's x may lie anywhere until it has converged. Any other ends far above its start only by a wrong adjoint. */
  private *checkDivergence(): Work<void> {
    const [{ model, begun }, { objective, method }] = [this.leg, this]
    // Nor does a start tell anything where it may break a constraint that some term makes.
    if (model.data.loss || !model.penalty.offersWeights) return
    if (begun.stepper.r || objective <= DIVERGENCE * Math.abs(begun.stepper.start.objective)) return
    if (objective <= DIVERGENCE * Math.abs(yield* objectiveAt(model, model.plan.vector(model.columns)))) return
    throw new BreakdownError({ message: `${method} diverged. Check any custom adjoint with Laws.operator.` })
  }
}
