import { compile, type Compiled } from "../../operator/core/compile.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { ConjugateGradient } from "./conjugate-gradient.ts"
import { checkCurvature } from "../estimate/definiteness.ts"
import { BreakdownError } from "../problem/errors.ts"
import type { Model, QuadraticPenalty } from "../problem/model.ts"

/** The iteration of GCGME: CG on (AR⁻¹Aᴴ/τ + C)r = b, with x = R⁻¹Aᴴr/τ kept alongside. */
export class DualSystem extends ConjugateGradient {
  readonly x: Buffer
  private penalty: QuadraticPenalty = { constant: 0 }
  private readonly r: Buffer
  private readonly Cr: Buffer
  private readonly q: Buffer
  private readonly z: Buffer
  private readonly Az: Buffer
  private Cp: Buffer
  private leastResidual = Infinity
  /** Whether r is still zero. */
  private fresh = true

  private constructor(
    private readonly model: Model,
    private readonly A: Compiled,
    private readonly C: Run | undefined,
    private readonly weigh: Run | undefined,
    private readonly invertR: Run,
  ) {
    super(model.plan, model.rows)
    const { plan, rows, columns } = model
    this.x = plan.vector(columns)
    this.q = plan.vector(columns)
    this.z = plan.vector(columns)
    this.r = plan.vector(rows)
    this.Az = plan.vector(rows)
    this.Cr = C ? plan.vector(rows) : this.r
    this.Cp = C ? plan.vector(rows) : this.r
  }

  /** `invertR` multiplies by (τR)⁻¹, and commutes with the constraints. */
  static *of(model: Model, invertR: Run): Work<DualSystem> {
    const C = model.C && (yield* compile(model.plan, model.C))
    return new DualSystem(model, yield* model.A(), C, yield* model.weigh(), invertR)
  }

  /** Takes r = C⁻¹(b − Ax) as the start, where C⁻¹ is at hand. */
  aimAt(x: Buffer): void {
    if (this.C && !this.weigh) return
    this.fresh = false
    this.A.forward(x, this.Cr)
    blas.combine(this.plan, this.Cr, 1, this.model.b, -1, this.Cr)
    this.weigh?.(this.Cr, this.r)
  }

  /** Starts from the current r, after R has changed. */
  reset(penalty: QuadraticPenalty): void {
    const { plan, q, s } = this
    this.penalty = penalty
    if (this.fresh && !penalty.pull) blas.copy(plan, s, this.model.b)
    else {
      this.fresh = false
      this.A.adjoint(this.r, q)
      if (penalty.pull) blas.addScaled(plan, q, 1, penalty.pull)
      this.invertR(this.model.restrict(q), this.x)
      this.A.forward(this.x, s)
      blas.combine3(plan, s, 1, this.model.b, -1, s, -1, this.Cr)
    }
    this.restart()
    this.leastResidual = this.squaredResidual
  }

  /** ½‖s‖²_{C⁻¹} */
  get gap(): number | undefined {
    if (!this.weigh) return this.C ? undefined : this.squaredResidual / 2
    this.weigh(this.s, this.Az)
    return blas.dot(this.plan, this.s, this.Az) / 2
  }

  /** D(r), a lower bound on the objective. It needs no product, because Ax = b − Cr − s. */
  get dual(): number {
    const { plan, r } = this
    const { pull, constant } = this.penalty
    return (
      (blas.dot(plan, r, this.model.b) + blas.dot(plan, r, this.s) - (pull ? blas.dot(plan, this.x, pull) : 0)) / 2 +
      constant
    )
  }

  /** The data term, since b − Ax = Cr + s. Without C⁻¹ it lacks the gap, and with C = 0 it is 0. */
  get misfit(): number {
    const { plan, r } = this
    return this.model.interpolates ? 0 : blas.dot(plan, r, this.Cr) / 2 + blas.dot(plan, r, this.s) + (this.gap ?? 0)
  }

  get objective(): number {
    return this.dual + (this.model.interpolates ? -blas.dot(this.plan, this.r, this.s) : (this.gap ?? 0))
  }

  protected curvature(p: Buffer): number {
    const { plan, q, z } = this
    this.A.adjoint(p, q)
    this.invertR(this.model.restrict(q), z)
    if (this.C) this.C(p, this.Cp)
    else this.Cp = p
    const [image, noise] = [blas.dot(plan, q, z), blas.dot(plan, p, this.Cp)]
    const curvature = checkCurvature(plan, "R", image, noise) + checkCurvature(plan, "C", noise, image)
    return curvature > 0 ? curvature : this.inconsistent(curvature)
  }

  protected advance(alpha: number, p: Buffer): number {
    const { plan, Az } = this
    this.fresh = false
    blas.addScaled(plan, this.r, alpha, p)
    if (this.C) blas.addScaled(plan, this.Cr, alpha, this.Cp)
    blas.addScaled(plan, this.x, alpha, this.z)
    this.A.forward(this.z, Az)
    blas.addScaled(plan, Az, 1, this.Cp)
    const squares = blas.combineAndMeasure(plan, this.s, 1, this.s, -alpha, Az)
    // The residual of CG grows by at most √κ, so growth past the precision means a singular system.
    if (squares * plan.epsilon > this.leastResidual) this.inconsistent(squares)
    this.leastResidual = Math.min(this.leastResidual, squares)
    return squares
  }

  /** Fails if C is singular and s is more than rounding. */
  private inconsistent(otherwise: number): number {
    if (!this.C || this.weigh || this.leastResidual <= this.plan.epsilon * blas.squaredNorm(this.plan, this.model.b))
      return otherwise
    throw new BreakdownError({
      message:
        "With a singular C, Ax = b must have an exact solution, and it has none. Give a positive definite C, or leave C out.",
    })
  }
}
