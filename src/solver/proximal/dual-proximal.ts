/** The proximal step of any convex penalty, by accelerated ascent on its dual, which starts where the last one ended. */
import type { Summand } from "../../penalty/summand.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { squaredNormBound } from "../estimate/gram-bound.ts"
import type { Model } from "../problem/model.ts"

export interface Proximal {
  /**
   * Overwrites v with the result, and gives the penalty there.
   * The result may miss the minimum by `slack` times the decrease that the move from `origin` promises.
   */
  step(v: Buffer, step: number, origin: Buffer, slack: number): Work<number>
  /** Adds the k-th term's subgradient from the last step. */
  addSubgradient(k: number, onto: Buffer): void
  /** One over the length of the last step. */
  weightOf?(): number
}

const MAX_STEPS = 200

/** A term's dual variable u, a subgradient of its potential, with what the ascent keeps of the step before. */
interface Dual {
  readonly term: Summand
  /** The ascent's step for this term, times the proximal step. */
  readonly rate: number
  u: Buffer
  /** u + rate·Fx, now and one step before. */
  ahead: Buffer
  behind: Buffer
  /** The conjugate of the term at u. */
  conjugate: number
}

export interface DualProximal extends Proximal {
  /** Starts the next ascent from what `addGuess` adds onto zero for each term. */
  startFrom(addGuess: (k: number, onto: Buffer, term: Summand) => void): void
}

export function* dualProximal(model: Model, maxSteps = MAX_STEPS): Work<DualProximal> {
  const { plan, columns } = model
  const terms = yield* model.penalty.disjoint()
  const norms = yield* each(terms, (term) => squaredNormBound(plan, term.operator))
  const duals: Array<Dual> = terms.map((term, k) => {
    const [u, ahead, behind] = [0, 1, 2].map(() => plan.vector(term.size))
    return { term, rate: 1 / (terms.length * norms[k] || 1), u, ahead, behind, conjugate: -term.value(u) }
  })
  const [target, pull] = [plan.vector(columns), plan.vector(columns)]

  const solve: Proximal["step"] = function* (x, step, origin, slack) {
    blas.copy(plan, target, x)
    for (let k = 0; ; k++) {
      duals.forEach(({ term, u }, index) => {
        term.F.adjoint(u, pull)
        blas.combine(plan, x, 1, index ? x : target, -step, pull)
      })
      model.feasible.project(x)
      // The first point is that of the last ascent, and is never the answer.
      const mayEnd = k > 0
      let [value, gap] = [0, 0]
      for (const dual of duals)
        dual.term.withCoefficients(x, (z) => {
          if (mayEnd) {
            value += dual.term.value(z)
            gap += dual.conjugate - blas.dot(plan, dual.u, z)
          }
          ;[dual.ahead, dual.behind] = [dual.behind, dual.ahead]
          blas.combine(plan, dual.ahead, 1, dual.u, dual.rate / step, z)
        })

      if (mayEnd) {
        const promised = blas.squaredDistance(plan, x, origin) / (2 * step)
        const error = Math.max(0, value + gap - 64 * plan.epsilon * Math.abs(value))
        if (k === maxSteps || error <= slack * promised) return value
      }
      const momentum = k / (k + 3)
      for (const dual of duals) {
        blas.combine(plan, dual.u, 1 + momentum, dual.ahead, -momentum, dual.behind)
        dual.conjugate = dual.term.conjugateStep(dual.u, dual.rate / step)
      }
      yield
    }
  }
  const startFrom: DualProximal["startFrom"] = (addGuess) =>
    duals.forEach(({ term, u }, k) => {
      blas.fill(plan, u, 0)
      addGuess(k, u, term)
    })
  return { step: solve, startFrom, addSubgradient: (k, onto) => blas.addScaled(plan, onto, 1, duals[k].u) }
}
