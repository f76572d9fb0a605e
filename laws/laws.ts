/**
 * Laws as lists of fast-check properties, for any test runner.
 *
 * @module
 */
export { algebra } from "./algebra.ts"
export { assert, check, type Failure } from "./check.ts"
export { equal } from "./equal.ts"
export { expressions } from "./expressions.ts"
export { operators } from "./family.ts"
export type { Law } from "./law.ts"
export { operator } from "./operator.ts"
export { potential, type PotentialOptions } from "./potential.ts"
export { proximal, type ProximalOptions } from "./proximal.ts"
export { schurComplements } from "./solver/complements.ts"
export { convergence } from "./solver/convergence.ts"
export { descent } from "./solver/descent.ts"
export { conjugateGradient } from "./solver/krylov.ts"
export { solver } from "./solver/minimizer.ts"
export type { Answer, Solve, SolverOptions } from "./solver/subject.ts"
export type { OperatorOptions } from "./tolerance.ts"
