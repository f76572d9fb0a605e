/**
 * GCGME: CG on (AR⁻¹Aᴴ/τ + C)r = b, with x = R⁻¹Aᴴr/τ kept alongside. It needs R⁻¹ and C.
 *
 * The dual objective rises at every step; J itself may not fall. With C = 0 this is Craig's method. Here τ is inside R.
 * Reference: de Leeuw den Bouter, van Gijzen and Remis, SN Applied Sciences 1:1736, 2019.
 */
import { compile } from "../../operator/core/compile.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { noExactSolution } from "../problem/errors.ts"
import type { Model } from "../problem/model.ts"
import type { QuadraticPenalty } from "../problem/regularizer.ts"
import { curvature, isExhausted } from "./guards.ts"

export interface Gcgme {
  readonly x: Buffer
  readonly r: Buffer
  /** Takes r = C⁻¹(b − Ax₀) for the next restart, where C⁻¹ is at hand. */
  aimAt(x0: Buffer): void
  /** Starts from the current r and the current penalty. */
  restart(): void
  /** Gives the increase of the dual objective; 0 if there is none to be had. */
  step(): number
  squaredResidual(): number
  /** ½‖s‖²_{C⁻¹}, where C⁻¹ is at hand. */
  gap(): number | undefined
  /** D(r), a lower bound on the objective. */
  dual(): number
  /** The data term. Without C⁻¹ it lacks the gap, and with C = 0 it is 0. */
  misfit(): number
  objective(): number
}

/** The recurrence. `inverseR` multiplies by (τR)⁻¹, and commutes with the constraints. */
export function* gcgme(model: Model, penalty: QuadraticPenalty, inverseR: Run): Work<Gcgme> {
  const { plan, rows, columns, data, feasible } = model
  const { addScaled, combine, combine3, combineAndMeasure, copy, dot, squaredNorm } = blas.on(plan)
  const [A, C, inverseC, { b }] = [yield* data.A(), data.C && (yield* compile(plan, data.C)), yield* data.weigh(), data]
  const [x, q, z] = [columns, columns, columns].map((length) => plan.vector(length))
  const [r, s, p, Az] = [rows, rows, rows, rows].map((length) => plan.vector(length))
  const [Cr, Cp] = C ? [plan.vector(rows), plan.vector(rows)] : [r, p]
  let [ss, γ, leastSs, rIsZero] = [0, 0, Infinity, true]

  const restart = (): void => {
    if (rIsZero && !penalty.pull) copy(s, b)
    else {
      A.adjoint(r, q)
      if (penalty.pull) addScaled(q, 1, penalty.pull)
      inverseR(feasible.restrict(q), x) // x = R⁻¹Aᴴr / τ + prior
      A.forward(x, s)
      combine3(s, 1, b, -1, s, -1, Cr) // s = b − Ax − Cr
    }
    γ = 0
    leastSs = ss = squaredNorm(s)
  }

  const step = (): number => {
    const β = γ && ss / γ
    γ = ss
    combine(p, 1, s, β, p) // p = s + βp
    if (isExhausted(plan, p, s, γ)) return 0

    A.adjoint(p, q) // q = Aᴴp
    inverseR(feasible.restrict(q), z) // z = R⁻¹q / τ
    C?.(p, Cp)
    const qz = curvature(plan, "R", q, z)
    const pCp = curvature(plan, "C", p, Cp, qz)
    if (!(qz + pCp > 0)) return checkConsistent()
    const α = γ / (qz + pCp)

    rIsZero = false
    addScaled(r, α, p)
    if (C) addScaled(Cr, α, Cp)
    addScaled(x, α, z)
    A.forward(z, Az)
    addScaled(Az, 1, Cp)
    ss = combineAndMeasure(s, 1, s, -α, Az) // s = s − α(Az + Cp)
    // The residual of CG grows by at most √κ, so growth past the precision means a singular system.
    if (ss * plan.epsilon > leastSs) checkConsistent()
    leastSs = Math.min(leastSs, ss)
    return α * (γ / 2)
  }

  /** Fails if C is singular and s is more than rounding. */
  const checkConsistent = (): 0 => {
    if (!C || inverseC || leastSs <= plan.epsilon * squaredNorm(b)) return 0
    return noExactSolution()
  }

  const aimAt = (x0: Buffer): void => {
    if (C && !inverseC) return
    rIsZero = false
    A.forward(x0, Cr)
    combine(Cr, 1, b, -1, Cr)
    inverseC?.(Cr, r)
  }

  // These need no product with A, because Ax = b − Cr − s.
  const gap = (): number | undefined => {
    if (!inverseC) return C ? undefined : ss / 2
    inverseC(s, Az)
    return dot(s, Az) / 2
  }
  const dual = (): number => (dot(r, b) + dot(r, s) - (penalty.pull ? dot(x, penalty.pull) : 0)) / 2 + penalty.constant
  const misfit = (): number => (data.interpolates ? 0 : dot(r, Cr) / 2 + dot(r, s) + (gap() ?? 0))
  const objective = (): number => dual() + (data.interpolates ? -dot(r, s) : (gap() ?? 0))
  return { x, r, aimAt, restart, step, squaredResidual: () => ss, gap, dual, misfit, objective }
}
