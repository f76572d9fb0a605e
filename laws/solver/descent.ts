/** What a descent method for ℓp penalties must do, such as IRLS with its default schedule. */
import fc from "fast-check"
import { Penalty, Vec } from "../../src/index.ts"
import { asyncLaw, atMost, countIf, fail, type Law, lazy } from "../law.ts"
import * as Z from "../oracle/complex.ts"
import * as Factor from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import { rounding } from "../rounding.ts"
import { checkSetting } from "../settings.ts"
import { range } from "../shape.ts"
import { plainProblem, type Sparsity, sparsityProblems } from "./problems.ts"
import { checkSteps, type Solve, type SolverOptions, steps, type Subject, subjectOf } from "./subject.ts"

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

const objectiveAtZero = (made: Sparsity): number => objectiveOf(made)(M.zeros(made.A.matrix.columns, 1))

/** Standing still never raises J, and for p < 1 zero is even a local minimum. So progress is asked for where it is easy. */
const checkProgress = async ({ run }: Subject, made: Sparsity): Promise<void> => {
  const share = objectiveOf(made)((await run(made.problem)).x) / objectiveAtZero(made)
  atMost("on an easy problem, J(x) / J(0)", share, 0.5)
  if (made.p === 2) return
  const [early, late] = [await run(made.problem, steps(1)), await run(made.problem, steps(8))]
  if (M.distance(early.x, late.x) === 0)
    fail("it gives the same x after 1 step as after 8, so it stalls or ignores maxIterations")
}

/** The history never rises, and ends between the objective now and that of an earlier step. */
const checkHistory = (history: ReadonlyArray<number>, before: number, now: number, noise: number): void => {
  if (history.length === 0) return atMost("with an empty history, the fall of J(x)", before - now, noise)
  history.slice(1).forEach((value, k) => atMost(`the rise of the history in step ${k + 2}`, value - history[k], noise))
  const last = history.at(-1)!
  atMost("the distance of the history's end from J(x)", Math.max(now - last, last - before), noise)
}

/**
 * The laws of a solver of min ½‖Ax − b‖²_{C⁻¹} + (τ/p)‖Fx‖ᵖ whose objective never rises. `exponents` are the values of p
 * that it takes. `accuracy` is here the share of J that its default settings may leave: 1e-3 unless given.
 */
export const descent = (
  solve: Solve,
  settings: SolverOptions & { readonly exponents?: ReadonlyArray<number> } = {},
): ReadonlyArray<Law> => {
  const { exponents = [1, 0.5, 1.5], accuracy = 1e-3, options } = settings
  checkSetting("exponents", exponents, "one or more values of p", exponents.length > 0)
  checkSetting("accuracy", accuracy, "a finite number, 0 or more", accuracy >= 0 && accuracy < Infinity)
  const subject = subjectOf(solve, { options })
  const { run, epsilon } = subject

  const descends = asyncLaw(
    "the objective never rises, and is reported truly",
    sparsityProblems(exponents),
    async (made) => {
      const J = objectiveOf(made)
      const seen = [objectiveAtZero(made)]
      // Below p = 1, a claim can be held only against the solver's own best.
      const least = lazy(async () => J(made.p < 1 ? (await run(made.problem)).x : denseReweighting(made)))
      for (const maxIterations of [1, 2, 3, 8]) {
        const found = await run(made.problem, { maxIterations })
        const { x, objective, history, status } = found
        const [before, now, noise] = [seen.at(-1)!, J(x), noiseOf(made, x, epsilon)]
        atMost(`the rise of J(x) up to step ${maxIterations}`, now - before, 2 * noise)
        if (objective !== undefined) atMost("|objective − J(x)|", Math.abs(objective - now), noise)
        checkSteps(found, maxIterations)
        // A solve that has ended may have logged J before its last step.
        if (history) checkHistory(history, seen[Math.max(0, Math.min(history.length, seen.length) - 1)], now, 2 * noise)
        if (status === "converged") {
          const best = await least()
          atMost(`it says "converged" by step ${maxIterations}, and J(x) − J*`, now - best, accuracy * best + noise)
        }
        seen.push(now)
      }
      if (seen[1] === seen.at(-1)) await checkProgress(subject, plainProblem(made.p))
    },
  )
  const progresses = asyncLaw(
    "it makes progress, step by step",
    fc.constant("an easy problem for each p"),
    lazy(async () => {
      for (const p of exponents) await checkProgress(subject, plainProblem(p))
    }),
  )
  // Below p = 1, rounding alone may lead to another local minimum.
  const convex = exponents.filter((p) => p >= 1)
  if (convex.length === 0) return [descends, progresses]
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
      countIf(objectiveAtZero(made) - least > (accuracy + rounding(1, epsilon)) * least)
    },
  )
  return [descends, reaches, progresses]
}
