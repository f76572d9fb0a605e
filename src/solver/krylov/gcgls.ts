/**
 * GCGLS: CG on (AᴴC⁻¹A + τR)x = AᴴC⁻¹b, within the subspace of the constraints. It needs R and C⁻¹.
 *
 * J = ½‖Ax − b‖²_{C⁻¹} + ½τxᴴRx falls at every step. Without a penalty this is CGLS. Here τ is inside R.
 * Reference: de Leeuw den Bouter, van Gijzen and Remis, SN Applied Sciences 1:1736, 2019.
 */
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Model } from "../problem/model.ts"
import type { QuadraticPenalty } from "../problem/regularizer.ts"
import { curvature, isExhausted } from "./guards.ts"

export interface Gcgls {
  /** Starts from the current x and the current penalty. `inverseM` approximates the inverse of the system. */
  restart(inverseM?: Run): void
  /** Gives the decrease of J; 0 if there is none to be had. */
  step(): number
  /** The residual of the system, and its squared norm. */
  readonly s: Buffer
  squaredResidual(): number
  misfit(): number
  objective(): number
}

/** The recurrence, working on x in place. */
export function* gcgls(model: Model, penalty: QuadraticPenalty, x: Buffer): Work<Gcgls> {
  const { plan, rows, columns, data, feasible } = model
  const { addScaled, combine, combineAndMeasure, dot, squaredNorm } = blas.on(plan)
  const [A, inverseC, { R }] = [yield* data.A(), yield* data.weigh(), penalty]
  const [s, p, Rx, Rp] = [columns, columns, columns, columns].map((length) => plan.vector(length))
  const [e, q] = [plan.vector(rows), plan.vector(rows)]
  const [r, Cq] = inverseC ? [plan.vector(rows), plan.vector(rows)] : [e, q]
  let [ss, γ] = [0, 0]
  let inverseM: Run | undefined

  const restart = (preconditioner?: Run): void => {
    ;[inverseM, γ] = [preconditioner, 0]
    A.forward(x, e)
    combine(e, 1, data.b, -1, e) // e = b − Ax
    inverseC?.(e, r) // r = C⁻¹e
    R?.(x, Rx)
    if (penalty.pull) addScaled(Rx, -1, penalty.pull) // Rx = τR(x − prior)
    A.adjoint(r, s)
    addScaled(s, -1, Rx) // s = Aᴴr − τRx
    ss = squaredNorm(feasible.restrict(s))
  }

  const step = (): number => {
    const [z, γBefore] = [inverseM ? Rp : s, γ]
    inverseM?.(s, z) // z = M⁻¹s
    γ = inverseM ? dot(s, z) : ss
    const β = γBefore && γ / γBefore
    combine(p, 1, z, β, p) // p = z + βp
    if (isExhausted(plan, p, s, γ)) return 0

    A.forward(p, q) // q = Ap
    inverseC?.(q, Cq) // Cq = C⁻¹q
    R?.(p, Rp)
    const qCq = curvature(plan, "C", q, Cq)
    const pRp = R ? curvature(plan, "R", p, Rp, qCq) : 0
    if (qCq + pRp <= 0) return 0
    const α = γ / (qCq + pRp)

    addScaled(x, α, p)
    if (R) addScaled(Rx, α, Rp)
    addScaled(e, -α, q)
    if (inverseC) addScaled(r, -α, Cq)
    A.adjoint(r, s)
    ss = combineAndMeasure(s, 1, s, -1, Rx) // s = Aᴴr − τRx
    if (feasible.constrained) ss = squaredNorm(feasible.restrict(s))
    return α * (γ / 2)
  }

  const misfit = (): number => dot(e, r) / 2
  const objective = (): number =>
    misfit() + (dot(x, Rx) - (penalty.pull ? dot(x, penalty.pull) : 0)) / 2 + penalty.constant
  return { restart, step, s, squaredResidual: () => ss, misfit, objective }
}
