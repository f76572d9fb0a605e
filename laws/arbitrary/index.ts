/**
 * fast-check arbitraries of the library's values. All of them shrink.
 *
 * @module
 */
import fc from "fast-check"
import { InputError, type Op, type Solver, type Vec } from "../../src/index.ts"
import { definite } from "../expression/definite.ts"
import { withCodomain, withDomain } from "../expression/fit.ts"
import { dice, shapes, trees } from "../expression/tree.ts"
import { quadraticProblems, sparsityProblems } from "../solver/problems.ts"
import { probes } from "./probe.ts"

/** One to three axes with at most 24 entries in all. */
export const shape = (): fc.Arbitrary<Vec.Shape> => shapes

/** Noise, constants and single entries, of sizes from 1e-6 to 1e6. Real and complex unless `complex` says which. */
export const vector = (of: Vec.Shape, options: { readonly complex?: boolean } = {}): fc.Arbitrary<Vec.Vec> =>
  probes(of, options.complex).map((probe) => probe.vector)

export interface OperatorOptions {
  readonly domain?: Vec.Shape
  readonly codomain?: Vec.Shape
  /** The most levels of combinators above the leaves; 3 by default. */
  readonly depth?: number
}

/** Expression trees over every leaf and combinator. Each is built beside its dense matrix, so keep the shapes small. */
export const operator = ({ domain, codomain, depth }: OperatorOptions = {}): fc.Arbitrary<Op.Operator> =>
  fc.tuple(trees({ depth }), shapes, dice).map(([tree, shape, roll]) => {
    const A = domain ? withDomain(tree(domain.length ? domain : [1]), domain, roll()) : tree(shape)
    return (codomain ? withCodomain(A, codomain, roll()) : A).operator
  })

/** Operators with eigenvalues from 1 down to exactly 1/condition, if there are two or more. */
export const positiveDefinite = (
  on: Vec.Shape,
  { condition }: { readonly condition: number },
): fc.Arbitrary<Op.Operator> => {
  if (!(condition >= 1 && condition < Infinity))
    throw new InputError({
      message: `Arbitrary.positiveDefinite: condition must be a finite number, 1 or more, but is ${condition}.`,
    })
  return dice.map((roll) => definite(on, condition, roll()).operator)
}

/** Small problems that have a minimizer: with a quadratic penalty, or with an ℓp penalty if `p` is given. */
export const problem = ({ p }: { readonly p?: number } = {}): fc.Arbitrary<Solver.Problem> =>
  p === undefined ? quadraticProblems.map((made) => made.problem) : sparsityProblems([p]).map((made) => made.problem)
