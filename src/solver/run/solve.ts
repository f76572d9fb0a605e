import * as Effect from "effect/Effect"
import type { Work } from "../../runtime/machine/work.ts"
import type { SolverError } from "../problem/errors.ts"
import type {
  AdmmOptions,
  FistaOptions,
  IrlsOptions,
  MethodName,
  Options,
  PreconditionedOptions,
  ReweightingOptions,
  SolveOptions,
} from "../problem/options.ts"
import { perform } from "../problem/perform.ts"
import type { Problem } from "../problem/problem.ts"
import type { MeasuredSolution, Solution } from "../problem/solution.ts"
import { Driver } from "./driver.ts"
import { request } from "./request.ts"

function* driven(driver: Driver): Work<MeasuredSolution> {
  try {
    yield* driver.start()
    return yield* driver.finish()
  } finally {
    driver.close()
  }
}

/** `solve`, as a part of larger work. */
export const solving = (problem: Problem, options: SolveOptions): Work<MeasuredSolution> =>
  driven(new Driver(request(problem, options)))

/** The same for a rough image that only leads to another, whose optimality is not worth measuring. */
export const drafting = (problem: Problem, options: SolveOptions): Work<Solution> =>
  driven(new Driver(request(problem, options), true))

const traced = (name: string, problem: Problem, options: SolveOptions): Effect.Effect<MeasuredSolution, SolverError> =>
  perform(() => solving(problem, options)).pipe(
    Effect.tap(({ method, iterations, status, objective, optimality, x }) =>
      Effect.annotateCurrentSpan({ method, iterations, status, objective, optimality, unknowns: x.re.length }),
    ),
    Effect.withSpan(`schur.${name}`),
  )

/** A solver: a description of a computation, which gives the same bits each time that it is run. */
export type Solver<O extends Options = Options, S extends Solution = Solution> = (
  problem: Problem,
  options?: O,
) => Effect.Effect<S, SolverError>

const named =
  <O extends Options>(method: MethodName): Solver<O, MeasuredSolution> =>
  (problem, options) =>
    traced(method, problem, { ...options, method })

/**
 * Minimizes the objective with the method that suits the problem.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.lp(Op.identity([2]), { p: 1, tau: 1 })
 * const problem = { A: Op.identity([2]), b: Vec.real([3, -2]), penalty, constraint: { nonNegative: true } }
 * const { x } = await Effect.runPromise(Solver.solve(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 2.00 0.00
 * ```
 */
export const solve: Solver<SolveOptions, MeasuredSolution> = (problem, options = {}) =>
  traced("solve", problem, options)

/**
 * CG on the system in x, for quadratic penalties. It needs C⁻¹.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.quadratic(Op.identity([2]), { tau: 2 })
 * const problem = { A: Op.identity([2]), b: Vec.real([3, 6]), penalty }
 * const { x } = await Effect.runPromise(Solver.gcgls(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 1.00 2.00
 * ```
 */
export const gcgls: Solver<PreconditionedOptions, MeasuredSolution> = /* @__PURE__ */ named("gcgls")

/**
 * CG on the system in the residual, for quadratic penalties. It needs R⁻¹.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.quadratic(Op.laplacian([2]), { tau: 1 })
 * const problem = { A: Op.identity([2]), b: Vec.real([4, 4]), penalty }
 * const { x } = await Effect.runPromise(Solver.gcgme(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 2.00 2.00
 * ```
 */
export const gcgme: Solver<Options, MeasuredSolution> = /* @__PURE__ */ named("gcgme")

/**
 * Iteratively reweighted least squares over GCGME or GCGLS, for any penalty.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.lp(Op.identity([2]), { p: 1.5, tau: 1 })
 * const problem = { A: Op.identity([2]), b: Vec.real([6, 2]), penalty }
 * const { x } = await Effect.runPromise(Solver.irls(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 4.00 1.00
 * ```
 */
export const irls: Solver<IrlsOptions, MeasuredSolution> = /* @__PURE__ */ named("irls")

/**
 * IRLS with preconditioned CG, for structured sparsity.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.group(Op.identity([3]), { groups: [[0, 1], [2]], tau: 1 })
 * const problem = { A: Op.identity([3]), b: Vec.real([3, 4, 0.5]), penalty }
 * const { x } = await Effect.runPromise(Solver.firls(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 2.40 3.20 0.00
 * ```
 */
export const firls: Solver<ReweightingOptions & PreconditionedOptions, MeasuredSolution> =
  /* @__PURE__ */ named("firls")

/**
 * Minimizes the penalty, ‖x‖₁ by default, subject to Ax = b.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Solver, Vec } from "schur"
 *
 * const problem = { A: Op.dense(Vec.real([1, 2], [1, 2])), b: Vec.real([1]) }
 * const { x } = await Effect.runPromise(Solver.focuss(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 0.00 0.50
 * ```
 */
export const focuss: Solver<ReweightingOptions, MeasuredSolution> = /* @__PURE__ */ named("focuss")

/**
 * Accelerated proximal gradient descent with restart.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.lp(Op.identity([2]), { p: 1, tau: 1 })
 * const problem = { A: Op.identity([2]), b: Vec.real([3, 0.5]), penalty }
 * const { x } = await Effect.runPromise(Solver.fista(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 2.00 0.00
 * ```
 */
export const fista: Solver<FistaOptions, MeasuredSolution> = /* @__PURE__ */ named("fista")

/**
 * Proximal gradient descent with Barzilai-Borwein steps.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.lp(Op.identity([2]), { p: 1, tau: 1 })
 * const problem = { A: Op.identity([2]), b: Vec.real([3, 0.5]), penalty }
 * const { x } = await Effect.runPromise(Solver.sparsa(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 2.00 0.00
 * ```
 */
export const sparsa: Solver<Options, MeasuredSolution> = /* @__PURE__ */ named("sparsa")

/**
 * The alternating direction method of multipliers, or split Bregman.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.lp(Op.difference([4], { boundary: "neumann" }), { p: 1, tau: 1 })
 * const problem = { A: Op.identity([4]), b: Vec.real([1, 1, 5, 5]), penalty }
 * const { x } = await Effect.runPromise(Solver.admm(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => Math.abs(v).toFixed(2)).join(" ")) // => 1.50 1.50 4.50 4.50
 * ```
 */
export const admm: Solver<AdmmOptions, MeasuredSolution> = /* @__PURE__ */ named("admm")

/**
 * The primal-dual hybrid gradient method of Chambolle and Pock, for any sum of convex terms.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Loss, Op, Penalty, Solver, Vec } from "schur"
 *
 * const penalty = Penalty.lp(Op.difference([5], { boundary: "neumann" }), { p: 1, tau: 1 })
 * const problem = { A: Op.identity([5]), b: Vec.real([1, 1, 9, 1, 1]), loss: Loss.l1, penalty }
 * const { x } = await Effect.runPromise(Solver.pdhg(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => v.toFixed(2)).join(" ")) // => 1.00 1.00 1.00 1.00 1.00
 * ```
 */
export const pdhg: Solver<Options, MeasuredSolution> = /* @__PURE__ */ named("pdhg")
