/** What keeps conjugate gradients from running on where their theory no longer holds. */
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import { IndefiniteError } from "../problem/errors.ts"

/** Whether the residual s is mostly rounding error, from where going on would diverge. Until then pᴴs equals γ = sᴴM⁻¹s. */
export const isExhausted = (plan: Plan, p: Buffer, s: Buffer, γ: number): boolean => {
  if (!(γ < 0)) return γ === 0 || Math.abs(blas.dot(plan, p, s) - γ) > γ / 2
  throw new IndefiniteError({
    message: "The preconditioner is indefinite. It must be Hermitian and positive definite.",
    operand: "preconditioner",
  })
}

/** pᴴMp, given Mp. It fails if that is negative beyond the rounding of a sum that also holds `beside`. */
export const curvature = (plan: Plan, name: string, p: Buffer, Mp: Buffer, beside = 0): number => {
  const value = blas.dot(plan, p, Mp)
  if (!(value < 0)) return value
  const size = Math.abs(beside) + Math.sqrt(blas.squaredNorm(plan, p) * blas.squaredNorm(plan, Mp))
  if (value >= -Math.sqrt(plan.epsilon) * size) return value
  throw new IndefiniteError({
    message: `${name} is indefinite: the iteration met a vector p with pᴴ·${name}·p < 0. It must be Hermitian and positive.`,
    operand: name,
  })
}
