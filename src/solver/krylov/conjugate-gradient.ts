import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import { IndefiniteError } from "../problem/errors.ts"

/**
 * Preconditioned conjugate gradients on a positive definite system My = c. A subclass holds y, and keeps the residual
 * s = c − My up to date; this class chooses the directions p and the step lengths.
 */
export abstract class ConjugateGradient {
  /** ‖s‖² */
  squaredResidual = 0
  /** How much the last step lowered ½yᴴMy − Re yᴴc. */
  decrease = 0
  /** Set once s is rounding noise, or M is singular along p. */
  stalled = false
  /** An approximation of M⁻¹. */
  precondition: Run | undefined
  protected readonly s: Buffer
  private readonly p: Buffer
  private gamma = 0

  constructor(
    protected readonly plan: Plan,
    size: number,
  ) {
    this.s = plan.vector(size)
    this.p = plan.vector(size)
  }

  /** pᴴMp */
  protected abstract curvature(p: Buffer): number

  /** Moves by αp, using the products that `curvature` left. Returns the new ‖s‖². */
  protected abstract advance(alpha: number, p: Buffer): number

  /** Starts anew from the residual that is now in s. */
  protected restart(): void {
    this.squaredResidual = blas.squaredNorm(this.plan, this.s)
    this.stalled = false
    this.decrease = 0
    this.gamma = 0
  }

  step(): void {
    const { plan, p, s } = this
    const z = this.precondition ? plan.temporary("preconditioned", s.length) : s
    this.precondition?.(s, z)
    const gamma = z === s ? this.squaredResidual : blas.dot(plan, s, z)
    if (gamma < 0)
      throw new IndefiniteError({
        message: "The preconditioner is indefinite. It must be Hermitian and positive definite.",
      })
    if (this.gamma > 0) blas.combine(plan, p, 1, z, gamma / this.gamma, p)
    else blas.copy(plan, p, z)
    this.gamma = gamma

    // pᴴs equals γ until s is mostly rounding error. Going on from there would diverge.
    const noisy = Math.abs(blas.dot(plan, p, s) - gamma) > gamma / 2
    const curvature = gamma === 0 || noisy ? 0 : this.curvature(p)
    this.stalled = curvature <= 0
    this.decrease = this.stalled ? 0 : (gamma / curvature) * (gamma / 2)
    if (!this.stalled) this.squaredResidual = this.advance(gamma / curvature, p)
  }
}
