import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import { using } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { uniformSource } from "../../vector/random.ts"

/** Fills a buffer with seeded entries: uniform ones, or signs. */
export const randomize = (plan: Plan, buffer: Buffer, seed: number, signs = false): Buffer => {
  const uniform = uniformSource(seed)
  for (const plane of blas.planesOf(buffer)) {
    const values = plan.reals(buffer[plane], buffer.length)
    for (let i = 0; i < values.length; i++) values[i] = signs ? Math.sign(uniform() - 0.5) : uniform() - 0.5
  }
  return buffer
}

export interface Extremes {
  readonly smallest: number
  readonly largest: number
}

export const rangeOf = (values: ArrayLike<number>): Extremes => {
  let [smallest, largest] = [Infinity, -Infinity]
  for (let i = 0; i < values.length; i++) {
    smallest = Math.min(smallest, values[i])
    largest = Math.max(largest, values[i])
  }
  return { smallest, largest }
}

/** The extreme eigenvalues of a symmetric tridiagonal matrix, by bisection on the signs of its pivots. */
const tridiagonalExtremes = (diagonal: ReadonlyArray<number>, beside: ReadonlyArray<number>): Extremes => {
  const radius = diagonal.reduce(
    (most, d, k) => Math.max(most, Math.abs(d) + (beside[k] ?? 0) + (beside[k - 1] ?? 0)),
    0,
  )
  const countBelow = (shift: number): number => {
    let count = 0
    for (let k = 0, pivot = 1; k < diagonal.length; k++) {
      pivot = diagonal[k] / radius - shift - (k ? (beside[k - 1] / radius) ** 2 / pivot : 0) || -1e-300
      if (pivot < 0) count++
    }
    return count
  }
  const eigenvalue = (rank: number): number => {
    let [low, high] = [-1, 1]
    for (let step = 0; step < 58; step++) {
      if (countBelow((low + high) / 2) >= rank) high = (low + high) / 2
      else low = (low + high) / 2
    }
    return ((low + high) / 2) * radius
  }
  return radius === 0 ? { smallest: 0, largest: 0 } : { smallest: eigenvalue(1), largest: eigenvalue(diagonal.length) }
}

export interface LanczosOptions {
  readonly maxSteps: number
  /** It stops once the wanted values change by less than this, relatively, over a quarter more steps. */
  readonly tolerance: number
  readonly only?: "largest"
}

/** Estimates, from inside, of the extreme eigenvalues of a Hermitian map. Three vectors suffice for these. */
export const lanczos = (
  parent: Plan,
  run: Run,
  size: number,
  { maxSteps, tolerance, only }: LanczosOptions,
): Work<Extremes> =>
  using(parent.branch(), function* (plan) {
    let [before, v, next] = [plan.vector(size), randomize(plan, plan.vector(size), 1), plan.vector(size)]
    blas.scale(plan, v, blas.squaredNorm(plan, v) ** -0.5, v)
    const [diagonal, beside]: [Array<number>, Array<number>] = [[], []]
    let [known, checkAt, scale] = [{ smallest: NaN, largest: NaN }, 3, 0]
    for (let step = 1; ; step++) {
      run(v, next)
      blas.addScaled(plan, next, -(beside.at(-1) ?? 0), before)
      diagonal.push(blas.dot(plan, v, next))
      const length = Math.sqrt(blas.combineAndMeasure(plan, next, 1, next, -diagonal[step - 1], v))
      scale = Math.max(scale, Math.abs(diagonal[step - 1]), length)
      const last = step >= maxSteps || !(length > 16 * plan.epsilon * scale)
      if (last || step === checkAt) {
        const found = tridiagonalExtremes(diagonal, beside)
        const settled = (key: keyof Extremes): boolean =>
          Math.abs(found[key] - known[key]) <= tolerance * Math.abs(found[key]) + 4 * plan.epsilon * scale
        if (last || (settled("largest") && (only || settled("smallest")))) return found
        known = found
        checkAt = Math.max(step + 2, Math.ceil(1.25 * step))
      }
      beside.push(length)
      blas.scale(plan, next, 1 / length, next)
      ;[before, v, next] = [v, next, before]
      yield
    }
  })
