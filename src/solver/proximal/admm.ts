/**
 * ADMM, also known as split Bregman.
 *
 * Objective: any sum of terms, with any constraint and any C; without convexity it is a heuristic.
 * System: (AᴴC⁻¹A + τR + Σ ρFᴴF)x = c at each step, solved exactly where the algebra has the inverse, and by CG otherwise.
 * Without C⁻¹, or with a loss, the data term is a split too. The objective need not fall at every step.
 * Reference: Goldstein and Osher, SIAM Journal on Imaging Sciences 2, 2009.
 */
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import { byGcgls } from "../krylov/quadratic-methods.ts"
import { inOneStep } from "../krylov/single-step.ts"
import type { Method } from "../problem/method.ts"
import { augmentedSystem } from "./augmented-system.ts"
import { SmoothPart } from "./smooth-part.ts"
import type { Split } from "./split.ts"
import { splitsOf } from "./splits.ts"

const RELAXATION = 1.7

export const admm: Method = {
  options: ["rho", "innerIterations"],
  tolerance: 1e-6,
  maxIterations: 5000,
  *begin(model, options) {
    const [{ plan, columns, penalty }, { x0, rho }] = [model, options]
    // With nothing to split off there is only the system, which may be singular, and GCGLS stays out of its null space.
    if (!penalty.terms.length && !model.feasible.constrained && (yield* model.data.weighable()))
      return yield* inOneStep(byGcgls, model, { ...options, innerIterations: undefined })
    const smooth = yield* SmoothPart.of(model)
    const [x, c] = [model.feasible.startAt(x0), plan.vector(columns)]
    const { splits, bound, residual, nextRhos } = yield* splitsOf(model, smooth, { x, spare: c, rho })
    const system = yield* augmentedSystem(
      model,
      smooth,
      splits.map((split) => split.gram),
      splits.map((split) => split.rho),
      options.innerIterations,
    )

    const objectiveAt = (point: Buffer, valueOf = (split: Split): number => split.term?.valueAt(point) ?? 0): number =>
      splits.reduce((sum, split) => sum + valueOf(split), smooth.valueAt(point))
    let [steps, adaptAt] = [0, 2]
    return {
      x: () => bound?.z ?? x,
      r: residual,
      noise: smooth.noise,
      start: { objective: objectiveAt(x, ({ term, z }) => term?.value(z) ?? 0) },
      addSubgradient: (k, onto) => splits[k].addMultiplier(onto),
      weightOf: (k) => splits[k].rho,
      *step() {
        splits.forEach((split, k) => split.addPull(k ? c : smooth.g, c)) // c = AᴴC⁻¹b + Σ ρFᴴ(z − u)
        const energy = yield* system.solve(c, x)
        const adapting = ++steps === adaptAt && rho === undefined
        const residuals = splits.map((split) => split.update(x, penalty.convex ? RELAXATION : 1, adapting))
        // The solve gives xᴴHx for free, once the augmented terms are taken off.
        const objective = bound
          ? objectiveAt(bound.z)
          : splits.reduce(
              (sum, split) => sum + split.value - (split.rho * split.squares) / 2,
              energy / 2 - blas.dot(plan, x, smooth.g) + smooth.constant,
            )

        if (adapting) {
          // Ever rarer changes keep the convergence of a fixed ρ.
          adaptAt = Math.ceil(steps * (system.factored ? 2 : 1.3)) + 2
          const next = nextRhos(residuals, steps)
          if (next.some((value, k) => value !== splits[k].rho) && (yield* system.reweigh(next)))
            splits.forEach((split, k) => split.reweigh(next[k]))
        }
        return { objective }
      },
    }
  },
}
