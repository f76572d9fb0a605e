/**
 * Solvers for J(x) = ½‖Ax − b‖²_{C⁻¹} + penalty(x), as Effect programs. They never throw, change their inputs or print.
 *
 * GCGLS and GCGME run CG on the two Schur complements of one optimality system, so they have one solution, and each
 * iterate minimizes ‖r − r*‖²_C + τ‖x − x*‖²_R over its Krylov space.
 *
 * @module
 */
export type { SolverError } from "./problem/errors.ts"
export type { Explanation } from "./run/choice.ts"
export { explain } from "./run/explain.ts"
export { chooseTau, type TauChoice, type TauOptions, type TauPoint } from "./tau/choose-tau.ts"
export { bestWithin, iterate } from "./run/iterate.ts"
export type {
  AdmmOptions,
  FistaOptions,
  IrlsOptions,
  MethodName,
  Options,
  PreconditionedOptions,
  ReweightingOptions,
  SolveOptions,
  Step,
} from "./problem/options.ts"
export type { Constraint } from "./problem/constraint.ts"
export type { Problem } from "./problem/problem.ts"
export type { Iterate, MeasuredSolution, Solution, Status } from "./problem/solution.ts"
export { admm, firls, fista, focuss, gcgls, gcgme, irls, pdhg, solve, sparsa, type Solver } from "./run/solve.ts"
