/**
 * ADMM, also known as split Bregman.
 *
 * Objective: any sum of terms, with any constraint; without convexity it is a heuristic.
 * System: (AᴴC⁻¹A + τR + Σ ρFᴴF)x = c at each step, solved exactly where the algebra has the inverse, and by CG otherwise.
 * The objective need not fall at every step. Each ρ adapts until the relative residuals of its split balance.
 * Reference: Goldstein and Osher, SIAM Journal on Imaging Sciences 2, 2009.
 */
import type { CompiledTerm } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import { augmentedSystem } from "./augmented-system.ts"
import type { Method } from "../problem/method.ts"
import { SmoothPart } from "./smooth-part.ts"
import { type Residuals, Split } from "./split.ts"

const RELAXATION = 1.7
/** The ratio of the dual to the primal residual that was fastest on imaging and regression problems. */
const BALANCE = 4

/** The curvature of the term's majorizer at a typical coefficient, so that the first shrinkage is neither idle nor total. */
const firstRho = (plan: Plan, compiled: CompiledTerm, guess: Buffer, z: Buffer): number => {
  const { tau, potential } = compiled.term
  const typical = Math.sqrt(blas.squaredNorm(plan, compiled.analyze(guess, z)) / compiled.groupCount)
  return typical && tau * potential.weight(typical) * 4
}

const balanced = (rho: number, { primal, dual }: Residuals): number => {
  const factor = Math.min(4, Math.max(1 / 4, Math.sqrt((BALANCE * primal) / dual)))
  return factor > 1.5 || factor < 1 / 1.5 ? rho * factor : rho
}

export const admm: Method = {
  options: ["rho"],
  stopsOn: "objective",
  maxIterations: 5000,
  *begin(model, { x0, rho }) {
    const { plan, columns } = model
    const smooth = yield* SmoothPart.of(model, "admm")
    const [x, c] = [model.feasible.startAt(x0), plan.vector(columns)]
    const curvature = smooth.curvatureOfData(c)
    blas.scale(plan, c, 1 / curvature, smooth.g)
    const splits = (yield* model.penalty.disjoint()).map((term) => {
      const split = new Split(model, term)
      return split.startAt(x, rho ?? (firstRho(plan, term, c, split.z) || curvature))
    })
    const bound = model.feasible.constrained ? new Split(model).startAt(x, rho ?? curvature / 10) : undefined
    if (bound) splits.push(bound)
    const first = splits.map((split) => split.rho)
    const system = yield* augmentedSystem(
      model,
      smooth,
      splits.map((split) => split.gram),
      first,
    )
    const { convex } = model.penalty

    const objectiveAt = (point: Buffer, valueOf = (split: Split): number => split.term!.valueAt(point)): number =>
      splits.reduce((sum, split) => sum + (split.term ? valueOf(split) : 0), smooth.valueAt(point))
    let [steps, adaptAt, residual] = [0, 2, Infinity]
    return {
      x: () => bound?.z ?? x,
      noise: smooth.noise,
      start: { objective: objectiveAt(x, ({ term, z }) => term!.value(z)), residual },
      *step() {
        splits.forEach((split, k) => split.addPull(k ? c : smooth.g, c))
        const energy = yield* system.solve(splits.length ? c : smooth.g, x)
        const adapting = ++steps === adaptAt
        const measure = adapting || steps % 5 === 0
        const residuals = splits.map((split) => split.update(x, convex ? RELAXATION : 1, measure))
        // The solve gives xᴴHx for free, once the augmented terms are taken off.
        const objective = bound
          ? objectiveAt(bound.z)
          : splits.reduce(
              (sum, split) => sum + split.value - (split.rho * split.squares) / 2,
              energy / 2 - blas.dot(plan, x, smooth.g) + smooth.constant,
            )
        // An error in x shows in the objective about as its square. One residual has no scale where z or u is zero.
        if (measure) residual = Math.max(0, ...residuals.map((found) => (found.primal * found.dual) / 100))

        if (adapting && rho === undefined) {
          // Ever rarer changes keep the convergence of a fixed ρ. Without convexity, only a rising ρ ends the cycling.
          adaptAt = Math.ceil(steps * (system.factored ? 2 : 1.3)) + 2
          const next = splits.map((split, k) =>
            Math.min(
              1e6 * first[k],
              Math.max(first[k] / 1e6, convex ? balanced(split.rho, residuals[k]) : 1.3 * split.rho),
            ),
          )
          if (next.some((value, k) => value !== splits[k].rho) && (yield* system.reweigh(next)))
            splits.forEach((split, k) => split.reweigh(next[k]))
        }
        return { objective, residual }
      },
    }
  },
}
