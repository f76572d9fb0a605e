/** Small random problems beside their matrices. */
import fc from "fast-check"
import { Penalty, type Solver, Vec } from "../../src/index.ts"
import { definite } from "../expression/definite.ts"
import { Dice } from "../expression/dice.ts"
import * as E from "../expression/expression.ts"
import { capped, withDomain } from "../expression/fit.ts"
import { dense, gradient, leaves } from "../expression/leaves.ts"
import { dice, expressions } from "../expression/tree.ts"
import { brief } from "../law.ts"
import * as M from "../oracle/matrix.ts"

/** The data term ½‖Ax − b‖²_{C⁻¹}, and the weight of a penalty. */
export interface Made {
  readonly problem: Solver.Problem
  readonly A: E.Expression
  readonly C: E.Expression
  readonly b: M.Matrix
  readonly tau: number
  toString(): string
}

export interface Quadratic extends Made {
  readonly R: E.Expression
}

export interface Sparsity extends Made {
  readonly F: E.Expression
  readonly p: number
}

const exponent = (most: number): fc.Arbitrary<number> => fc.integer({ min: -most, max: most }).map((k) => 10 ** k)

/** A has the norm `gain` and b entries of size `unit`, so that no law passes only for numbers near 1. */
const ingredients = fc.record({
  tree: expressions({ depth: 2 }),
  gain: exponent(3),
  unit: exponent(3),
  weight: fc.constantFrom(1, 0.1, 10, 0.01),
  roll: dice,
})

type Ingredients = typeof ingredients extends fc.Arbitrary<infer A> ? A : never

const dataTerm = ({ tree, gain, unit }: Ingredients, dice: Dice): Omit<Made, "tau"> => {
  const small = capped(tree, 24, dice)
  const A = E.scale(small, gain / (small.norm || 1))
  const { codomain } = A.operator
  const b = Vec.scale(dice.gaussian(codomain), unit)
  const white = dice.chance(0.4)
  const C = white ? leaves.identity(codomain) : definite(codomain, dice.pick([2, 10]), dice)
  return {
    problem: { A: A.operator, b, ...(!white && { C: C.operator }) },
    A,
    C,
    b: M.fromVec(b),
    toString: () => `A = ${A}, C = ${C}, ‖b‖ = ${brief(Vec.norm(b))}`,
  }
}

export const quadraticProblems: fc.Arbitrary<Quadratic> = ingredients.map((given) => {
  const dice = given.roll()
  const data = dataTerm(given, dice)
  const { domain } = data.A.operator
  const F = dice.chance(0.25) ? gradient(domain, dice.axes(domain), "dirichlet") : undefined
  const R = F ? E.gram(F) : dice.chance(0.2) ? leaves.laplacian(domain) : definite(domain, dice.pick([1, 5, 30]), dice)
  const tau = given.weight * given.gain ** 2
  const penalty = F ? Penalty.lp(F.operator, { p: 2, tau }) : Penalty.quadratic(R.operator, { tau })
  return {
    ...data,
    problem: { ...data.problem, penalty },
    R,
    tau,
    toString: () => `${data}, R = ${R}, τ = ${brief(tau)}`,
  }
})

/** F is injective, so the objective has a minimum whatever A is. */
export const sparsityProblems = (exponents: ReadonlyArray<number>): fc.Arbitrary<Sparsity> =>
  fc.tuple(ingredients, fc.constantFrom(...exponents)).map(([given, p]) => {
    const dice = given.roll()
    const data = dataTerm(given, dice)
    const { domain } = data.A.operator
    const kind = dice.pick([leaves.identity, leaves.wavelet, leaves.fourier, undefined])
    const F = withDomain(kind?.(domain, dice) ?? gradient(domain, dice.axes(domain), "dirichlet"), domain, dice)
    const tau = (given.weight / 10) * given.gain ** p * given.unit ** (2 - p)
    const problem = { ...data.problem, penalty: Penalty.lp(F.operator, { p, tau }) }
    return { ...data, problem, F, p, tau, toString: () => `${data}, F = ${F}, p = ${p}, τ = ${brief(tau)}` }
  })

/**
 * A problem that leaves no excuse for standing still: A is tall and well-conditioned, b is in its range, and the penalty
 * at the solution is a few percent of J(0). A is also full, so no method for p < 2 is done in one step.
 */
export const plainProblem = (p: number): Sparsity => {
  const dice = new Dice(1)
  const A = dense(M.scale(M.fromVec(dice.gaussian([16, 6], false), 6), 1 / 4))
  const b = M.multiply(A.matrix, M.fromVec(dice.gaussian([6], false)))
  const [C, F, tau] = [leaves.identity([16]), leaves.identity([6]), p / 100]
  const problem = { A: A.operator, b: M.toVec(b, [16]), penalty: Penalty.lp(F.operator, { p, tau }) }
  return { problem, A, C, F, b, p, tau, toString: () => `A = ${A}, F = ${F}, p = ${p}, τ = ${brief(tau)}` }
}
