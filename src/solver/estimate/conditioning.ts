/**
 * Norms, extreme eigenvalues and condition numbers, by the Lanczos method or from a known spectrum.
 * Lanczos approaches the extremes from inside, so a condition number is never overstated.
 *
 * @module
 */
import type * as Effect from "effect/Effect"
import { add } from "../../operator/algebra/add.ts"
import { adjoint } from "../../operator/algebra/adjoint.ts"
import { compile } from "../../operator/core/compile.ts"
import { compose } from "../../operator/algebra/compose.ts"
import { gram } from "../../operator/algebra/gram.ts"
import { identity } from "../../operator/algebra/identity.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import { checkOperator, columnsOf, type Operator, rowsOf, signature } from "../../operator/core/operator.ts"
import { scale } from "../../operator/algebra/scale.ts"
import { spectrumOf, structureOf } from "../../operator/core/simplify.ts"
import { openPlan, using } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { sameShape } from "../../vector/shape.ts"
import { checkHermitian } from "./definiteness.ts"
import { IndefiniteError, MissingInverseError, type SolverError } from "../problem/errors.ts"
import { type Extremes, lanczos, rangeOf } from "./lanczos.ts"
import { perform } from "../problem/perform.ts"

export type { Extremes } from "./lanczos.ts"

export interface Options {
  /** Relative; 1e-8 by default. */
  readonly tolerance?: number
  /** The most Lanczos steps for one operator; 3,000 by default. */
  readonly maxIterations?: number
}

/** The operators of ½‖Ax − b‖²_{C⁻¹} + ½τxᴴRx. C is the identity by default. */
export interface QuadraticProblem {
  readonly A: Operator
  readonly R: Operator
  readonly C?: Operator
}

/** A condition number, and the bounds that follow from ‖A‖ and the extreme eigenvalues of R and C alone. */
export interface Condition {
  readonly value: number
  readonly lower: number
  readonly upper: number
}

function* extremesOf(M: Operator, options: Options, only?: "largest"): Work<Extremes> {
  const { tolerance = 1e-8, maxIterations = 3000 } = check.knownKeys("A spectral tool", options, [
    "tolerance",
    "maxIterations",
  ])
  const limits = {
    tolerance: check.nonNegative("tolerance", tolerance),
    maxSteps: check.integer("maxIterations", maxIterations, 1),
    only,
  }
  const known = spectrumOf(M)?.values.re
  if (known) return rangeOf(known)
  return yield* using(openPlan(!structureOf(M).real), function* (plan) {
    return yield* lanczos(plan, yield* compile(plan, M), columnsOf(M), limits)
  })
}

function* hermitianExtremes(name: string, M: Operator, options: Options): Work<Extremes> {
  if (!sameShape(checkOperator(name, M).domain, M.codomain))
    throw new ShapeError({ message: `${name} must be square, but ${signature(M)}.` })
  yield* using(openPlan(!structureOf(M).real), (plan) => checkHermitian(plan, name, M))
  return yield* extremesOf(M, options)
}

function* definiteExtremes(name: string, M: Operator, options: Options): Work<Extremes> {
  const extremes = yield* hermitianExtremes(name, M, options)
  if (extremes.smallest > 64 * Number.EPSILON * extremes.largest) return extremes
  throw new IndefiniteError({
    message: `${name} = ${M} must be positive definite, but has the eigenvalue ${extremes.smallest.toPrecision(3)}.`,
    operand: name,
  })
}

function* squaredNorm(A: Operator, options: Options): Work<number> {
  const smaller = rowsOf(checkOperator("A", A)) < columnsOf(A) ? adjoint(A) : A
  return Math.max(0, (yield* extremesOf(gram(smaller), options, "largest")).largest)
}

/** The operator norm: the largest singular value. */
export const norm = (A: Operator, options: Options = {}): Effect.Effect<number, SolverError> =>
  perform(function* () {
    return Math.sqrt(yield* squaredNorm(A, options))
  })

/** The smallest and the largest eigenvalue of a Hermitian operator. */
export const eigenvalues = (M: Operator, options: Options = {}): Effect.Effect<Extremes, SolverError> =>
  perform(() => hermitianExtremes("The operator", M, options))

function* requireInverse(name: string, M: Operator): Work<Operator> {
  const inverse = yield* inverseOf(M)
  if (inverse) return inverse
  throw new MissingInverseError({
    message: `The condition numbers need ${name}⁻¹, but ${name} = ${M} has no exact inverse.`,
    operand: name,
  })
}

/** The condition numbers of the systems that GCGLS and GCGME solve. The smaller one suggests the faster method. */
export const conditionNumbers = (
  problem: QuadraticProblem & { readonly tau: number },
  options: Options = {},
): Effect.Effect<{ readonly gcgls: Condition; readonly gcgme: Condition }, SolverError> =>
  perform(function* () {
    const {
      A,
      R,
      tau,
      C = identity(checkOperator("A", A).codomain),
    } = check.knownKeys("Spectral.conditionNumbers", problem, ["A", "R", "C", "tau"])
    const [ofR, ofC, data] = [
      yield* definiteExtremes("R", R, options),
      yield* definiteExtremes("C", C, options),
      yield* squaredNorm(A, options),
    ]
    const least = check.positive("tau", tau) * ofR.smallest * ofC.smallest
    const condition = function* (system: Operator, most: number): Work<Condition> {
      const { smallest, largest } = yield* extremesOf(system, options)
      return { value: largest / smallest, lower: most / (least + data), upper: (most + data) / least }
    }
    const primal = add(compose(adjoint(A), yield* requireInverse("C", C), A), scale(R, tau))
    const dual = add(scale(compose(A, yield* requireInverse("R", R), adjoint(A)), 1 / tau), C)
    return {
      gcgls: yield* condition(primal, tau * ofR.largest * ofC.smallest),
      gcgme: yield* condition(dual, tau * ofR.smallest * ofC.largest),
    }
  })

/**
 * τ* = ‖A‖² / √(λmin(R)·λmax(R)·λmin(C)·λmax(C)). For a unitary A and C = I, the two condition numbers are equal there:
 * GCGLS has the smaller one below it, and GCGME above. Otherwise it is an estimate, to check with `conditionNumbers`.
 */
export const crossover = (problem: QuadraticProblem, options: Options = {}): Effect.Effect<number, SolverError> =>
  perform(function* () {
    const {
      A,
      R,
      C = identity(checkOperator("A", A).codomain),
    } = check.knownKeys("Spectral.crossover", problem, ["A", "R", "C"])
    const [ofR, ofC] = [yield* definiteExtremes("R", R, options), yield* definiteExtremes("C", C, options)]
    return (yield* squaredNorm(A, options)) / Math.sqrt(ofR.smallest * ofR.largest * ofC.smallest * ofC.largest)
  })
