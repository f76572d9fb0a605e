import * as Effect from "effect/Effect"
import type { Machine } from "../../runtime/machine/machine.ts"
import { openPlan, type Plan, using } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { Driver, type Step } from "./driver.ts"
import type { SolverError } from "../problem/errors.ts"
import { asInterpolation } from "../reweighted/focuss.ts"
import { isComplex } from "../problem/model.ts"
import {
  type AdmmOptions,
  checkOptions,
  type IrlsOptions,
  type ReweightingOptions,
  type MethodName,
  type Options,
  type PreconditionedOptions,
  type SolveOptions,
} from "../problem/options.ts"
import { perform } from "../problem/perform.ts"
import { checkProblem, type Problem } from "../problem/problem.ts"
import { checkRange } from "../problem/range.ts"
import type { Solution } from "../problem/solution.ts"

/** A checked problem and options, and a way to open a plan for them. */
export interface Request {
  readonly problem: Problem
  readonly options: SolveOptions
  open(machine?: Machine): Plan
}

export const request = (stated: Problem, given: SolveOptions): Request => {
  const options = checkOptions(given, checkProblem(stated).A)
  checkRange(stated.b, options.precision)
  const problem = options.method === "focuss" ? asInterpolation(stated) : { ...stated }
  return { problem, options, open: (machine) => openPlan(isComplex(problem, options), options.precision, machine) }
}

export const solving = ({ problem, options, open }: Request, onStep?: (step: Step) => void): Work<Solution> =>
  using(open(), function* (plan) {
    const driver = yield* Driver.start(plan, problem, options)
    return yield* driver.finish(onStep)
  })

const traced = (name: string, problem: Problem, options: SolveOptions): Effect.Effect<Solution, SolverError> =>
  perform(() => solving(request(problem, options))).pipe(
    Effect.tap(({ method, iterations, status, objective, x }) =>
      Effect.annotateCurrentSpan({ method, iterations, status, objective, unknowns: x.re.length }),
    ),
    Effect.withSpan(`schur.${name}`),
  )

/** A solver: a description of a computation, which gives the same bits each time that it is run. */
export type Solver<O extends Options = Options> = (
  problem: Problem,
  options?: O,
) => Effect.Effect<Solution, SolverError>

const named =
  <O extends Options>(method: MethodName): Solver<O> =>
  (problem, options) =>
    traced(method, problem, { ...options, method })

/** Minimizes the objective with the method that suits the problem. */
export const solve: Solver<SolveOptions> = (problem, options = {}) => traced("solve", problem, options)

/** CG on the system in x, for quadratic penalties. It needs C⁻¹. */
export const gcgls: Solver<PreconditionedOptions> = named("gcgls")

/** CG on the system in the residual, for quadratic penalties. It needs R⁻¹. */
export const gcgme: Solver = named("gcgme")

/** Iteratively reweighted least squares over GCGME or GCGLS, for any penalty. */
export const irls: Solver<IrlsOptions> = named("irls")

/** IRLS with preconditioned CG, for structured sparsity. */
export const firls: Solver<ReweightingOptions & PreconditionedOptions> = named("firls")

/** Minimizes the penalty, ‖x‖₁ by default, subject to Ax = b. */
export const focuss: Solver<ReweightingOptions> = named("focuss")

/** Accelerated proximal gradient descent with restart. */
export const fista: Solver = named("fista")

/** Proximal gradient descent with Barzilai-Borwein steps. */
export const sparsa: Solver = named("sparsa")

/** The alternating direction method of multipliers, or split Bregman. */
export const admm: Solver<AdmmOptions> = named("admm")
