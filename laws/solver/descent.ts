/** What a descent method for ℓp penalties must do, such as IRLS with its default schedule. */
import { Penalty, Vec } from "../../src/index.ts"
import { asyncLaw, atMost, type Law } from "../law.ts"
import * as Z from "../oracle/complex.ts"
import * as Factor from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import { range } from "../shape.ts"
import { type Sparsity, sparsityProblems } from "./problems.ts"
import { type Solve, type SolverOptions, subjectOf } from "./subject.ts"

const sizesOf = (z: M.Matrix): Array<number> => range(z.rows).map((k) => Z.abs(M.at(z, k)))

const objectiveOf = ({ A, C, F, b, p, tau }: Sparsity): ((x: M.Matrix) => number) => {
  const precision = Factor.inverse(C.matrix)
  return (x) =>
    M.energy(precision, M.add(M.multiply(A.matrix, x), b, -1)) ** 2 / 2 +
    (tau / p) * sizesOf(M.multiply(F.matrix, x)).reduce((sum, t) => sum + t ** p, 0)
}

/** How far rounding can move J at x: the residual is off by the error of Ax, and each entry of Fx by that of F. */
const noiseOf = ({ A, C, F, b, p, tau }: Sparsity, x: M.Matrix, epsilon: number): number => {
  const precision = Factor.spectralNorm(Factor.inverse(C.matrix))
  const [length, residual] = [M.norm(x), M.norm(b) + A.norm * M.norm(x)]
  const misfit = precision * residual * (A.error(epsilon) * length + precision * C.error(epsilon) * residual)
  const [reach, slip] = [F.norm * length, F.error(epsilon) * length]
  return misfit + (tau / p) * F.matrix.rows * (p < 1 ? slip ** p : (reach + slip) ** p - reach ** p)
}

/** A good point, by reweighting with dense solves. Its objective is an upper bound on the least. */
const denseReweighting = ({ A, C, F, b, p, tau }: Sparsity): M.Matrix => {
  const back = M.multiply(M.adjoint(A.matrix), Factor.inverse(C.matrix))
  const [normal, rhs] = [M.multiply(back, A.matrix), M.multiply(back, b)]
  const typical = M.norm(b) / (A.norm || 1)
  return range(40).reduce(
    (x, step) => {
      const sizes = sizesOf(M.multiply(F.matrix, x))
      const weights = M.tabulate(sizes.length, 1, (k) => tau * Math.hypot(sizes[k], typical * 0.65 ** step) ** (p - 2))
      return M.multiply(
        Factor.inverse(M.add(normal, M.multiply(M.adjoint(F.matrix), M.diagonal(weights), F.matrix))),
        rhs,
      )
    },
    M.zeros(rhs.rows, 1),
  )
}

/**
 * The laws of a solver of min ½‖Ax − b‖²_{C⁻¹} + (τ/p)‖Fx‖ᵖ whose objective never rises. `exponents` are the values of p
 * that it takes. `accuracy` is here the share of J that its default settings may leave: 1e-3 unless given.
 */
export const descent = (
  solve: Solve,
  settings: SolverOptions & { readonly exponents?: ReadonlyArray<number> } = {},
): ReadonlyArray<Law> => {
  const { exponents = [1, 0.5, 1.5], accuracy = 1e-3 } = settings
  const { run, epsilon } = subjectOf(solve, settings)
  const descends = asyncLaw(
    "the objective never rises, and is reported truly",
    sparsityProblems(exponents),
    async (made) => {
      const J = objectiveOf(made)
      let before = J(M.zeros(made.A.matrix.columns, 1))
      for (const maxIterations of [1, 2, 3, 8]) {
        const { x, objective, history = [] } = await run(made.problem, { maxIterations })
        const [now, noise] = [J(x), noiseOf(made, x, epsilon)]
        atMost(`the rise of J(x) up to step ${maxIterations}`, now - before, 2 * noise)
        if (objective !== undefined) atMost("|objective − J(x)|", Math.abs(objective - now), noise)
        history
          .slice(1)
          .forEach((value, k) => atMost(`the rise of the history in step ${k + 2}`, value - history[k], 2 * noise))
        before = now
      }
    },
  )
  // Below p = 1, rounding alone may lead to another local minimum.
  const convex = exponents.filter((p) => p >= 1)
  if (convex.length === 0) return [descends]
  const reaches = asyncLaw(
    "it reaches the minimum of a convex problem, in any units",
    sparsityProblems(convex),
    async (made) => {
      const { problem, p } = made
      const J = objectiveOf(made)
      const least = J(denseReweighting(made))
      for (const factor of epsilon > Number.EPSILON ? [1, 2 ** -10] : [1, 2 ** -30]) {
        const scaled = {
          ...problem,
          b: Vec.scale(problem.b, factor),
          penalty: Penalty.scale(problem.penalty!, factor ** (2 - p)),
        }
        const x = M.scale((await run(scaled)).x, 1 / factor)
        atMost(`with b times ${factor}, J(x) − J*`, J(x) - least, accuracy * least + noiseOf(made, x, epsilon))
      }
    },
  )
  return [descends, reaches]
}
