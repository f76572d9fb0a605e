/** The data term of counts. */
import type { Plan } from "../runtime/machine/plan.ts"
import * as blas from "../runtime/machine/blas.ts"
import { broadcast, broadcasts, scalar } from "../vector/arithmetic.ts"
import * as check from "../vector/check.ts"
import { mean } from "../vector/statistics.ts"
import { checkReal, checkSameShape, Vec } from "../vector/vec.ts"
import { Loss } from "./loss.ts"
import type { Offers } from "./stored-term.ts"

export interface PoissonOptions {
  /** The counts to expect where x is 0: a number, or a vector that broadcasts to b. 0 by default. */
  readonly background?: number | Vec
}

/** Outside the domain a mean counts as this share of its count, which keeps the value finite and large. */
const LEAST_MEAN = 1e-30

const checkCounts = (name: string, v: Vec): Vec => {
  const at = checkReal(name, v).re.findIndex((count) => count < 0)
  if (at >= 0) check.reject(`${name} at flat index ${at}`, "0 or more", v.re[at])
  return v
}

/** Of z = m, the means. */
const offersOf = (plan: Plan, b: Float64Array): Offers => {
  const typical = mean(b) || 1
  return {
    shrink(z, step) {
      const m = plan.reals(z.re, z.length)
      for (let i = 0; i < m.length; i++) {
        const half = (m[i] - step) / 2
        const root = Math.sqrt(half * half + step * b[i])
        m[i] = half >= 0 ? half + root : (step * b[i]) / (root - half)
      }
      if (z.im) blas.fill(plan, blas.planeOf(z, "im"), 0)
    },
    value(z) {
      const m = plan.reals(z.re, z.length)
      let sum = 0
      for (let i = 0; i < m.length; i++) {
        const excess = b[i] > 0 ? (m[i] - b[i]) / b[i] : NaN
        if (excess > -0.5) sum += b[i] * (excess - Math.log1p(excess))
        else if (b[i] > 0) sum += Math.abs(m[i]) - b[i] - b[i] * Math.log(Math.max(m[i] / b[i], LEAST_MEAN))
        else sum += Math.abs(m[i])
      }
      return sum
    },
    outside(z) {
      const m = plan.reals(z.re, z.length)
      let squares = z.im ? blas.squaredNorm(plan, blas.planeOf(z, "im")) : 0
      for (let i = 0; i < m.length; i++) if (m[i] < 0) squares += m[i] * m[i]
      return Math.sqrt(squares / m.length) / typical
    },
    curvature: () => 1 / typical,
  }
}

/**
 * Σ m − b + b·log(b/m) with m = Ax + background: the likelihood of counts b whose means are m. It keeps m real, and 0 or more.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Loss, Op, Solver, Vec } from "schur"
 *
 * const problem = { A: Op.dense(Vec.real([1, 3], [2, 1])), b: Vec.real([0, 8]), loss: Loss.poisson() }
 * console.log(Vec.toArrays((await Effect.runPromise(Solver.solve(problem))).x).re[0].toFixed(2)) // => 2.00
 * ```
 */
export const poisson = (options: PoissonOptions = {}): Loss => {
  const { background: given } = check.knownKeys("Loss.poisson", options, ["background"])
  const name = "Loss.poisson: the background"
  const background = given instanceof Vec ? checkCounts(name, given) : scalar(check.nonNegative(name, given ?? 0))
  const formula = "Σ m − b + b·log(b/m)"
  return new Loss({
    listed: { name: "poisson", ...(given !== undefined && { background: given }) },
    formula,
    takesVariances: false,
    check(b) {
      checkCounts("With Loss.poisson, the count b", b)
      if (!broadcasts(background.shape, b.shape)) checkSameShape(name, background, b.shape, "that of b")
    },
    term: (F, b) => ({
      _tag: "proximal",
      F,
      offset: new Vec(
        b.shape,
        broadcast(background, b.shape).re.map((count) => -count),
      ),
      tau: 1,
      kind: {
        listed: { _tag: "poisson" },
        formula: () => formula,
        convex: true,
        valued: true,
        least: 0,
        *compile(plan) {
          return offersOf(plan, b.re)
        },
      },
    }),
  })
}
