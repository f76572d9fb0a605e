import type { Compiled } from "../../operator/core/compile.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { ConjugateGradient } from "./conjugate-gradient.ts"
import { checkCurvature } from "../estimate/definiteness.ts"
import type { Model, QuadraticPenalty } from "../problem/model.ts"

/** The iteration of GCGLS: CG on (AᴴC⁻¹A + τR)x = AᴴC⁻¹b, within the subspace of the constraints. */
export class PrimalSystem extends ConjugateGradient {
  private penalty: QuadraticPenalty = { constant: 0 }
  /** b − Ax */
  private readonly e: Buffer
  /** C⁻¹(b − Ax) */
  private readonly r: Buffer
  private readonly q: Buffer
  private readonly weightedQ: Buffer
  /** τR(x − prior) */
  private readonly Rx: Buffer
  private readonly Rp: Buffer

  private constructor(
    private readonly model: Model,
    private readonly A: Compiled,
    private readonly weigh: Run | undefined,
    readonly x: Buffer,
  ) {
    super(model.plan, model.columns)
    const { plan, rows, columns } = model
    this.e = plan.vector(rows)
    this.q = plan.vector(rows)
    this.r = weigh ? plan.vector(rows) : this.e
    this.weightedQ = weigh ? plan.vector(rows) : this.q
    this.Rx = plan.vector(columns)
    this.Rp = plan.vector(columns)
  }

  static *of(model: Model, x: Buffer): Work<PrimalSystem> {
    return new PrimalSystem(model, yield* model.A(), yield* model.weigh(), x)
  }

  /** Starts from the current x with another penalty. */
  reset(penalty: QuadraticPenalty): void {
    const { plan, x, e } = this
    this.penalty = penalty
    this.A.forward(x, e)
    blas.combine(plan, e, 1, this.model.b, -1, e)
    this.weigh?.(e, this.r)
    penalty.R?.(x, this.Rx)
    if (penalty.pull) blas.addScaled(plan, this.Rx, -1, penalty.pull)
    this.updateResidual()
    this.restart()
  }

  get misfit(): number {
    return blas.dot(this.plan, this.e, this.r) / 2
  }

  get objective(): number {
    const { pull, constant } = this.penalty
    return (
      this.misfit +
      (blas.dot(this.plan, this.x, this.Rx) - (pull ? blas.dot(this.plan, this.x, pull) : 0)) / 2 +
      constant
    )
  }

  /** ‖s‖²_{R⁻¹} / 2τ */
  gap(invertR: Run): number {
    invertR(this.s, this.Rp)
    return blas.dot(this.plan, this.s, this.Rp) / 2
  }

  /** An estimate of the gap that needs no R⁻¹, from the penalty's curvature along s; 0 if there is none. */
  excess(): number {
    if (!this.penalty.R) return 0
    this.penalty.R(this.s, this.Rp)
    const curvature = blas.dot(this.plan, this.s, this.Rp) / this.squaredResidual
    return curvature > 0 ? this.squaredResidual / (2 * curvature) : 0
  }

  protected curvature(p: Buffer): number {
    const { plan, q } = this
    this.A.forward(p, q)
    this.weigh?.(q, this.weightedQ)
    const data = checkCurvature(plan, "C", blas.dot(plan, q, this.weightedQ), 0)
    if (!this.penalty.R) return data
    this.penalty.R(p, this.Rp)
    const penalty = blas.dot(plan, p, this.Rp)
    return (
      data +
      (penalty < 0
        ? checkCurvature(
            plan,
            "R",
            penalty,
            data + Math.sqrt(blas.squaredNorm(plan, p) * blas.squaredNorm(plan, this.Rp)),
          )
        : penalty)
    )
  }

  protected advance(alpha: number, p: Buffer): number {
    const { plan } = this
    blas.addScaled(plan, this.x, alpha, p)
    if (this.penalty.R) blas.addScaled(plan, this.Rx, alpha, this.Rp)
    blas.addScaled(plan, this.e, -alpha, this.q)
    if (this.weigh) blas.addScaled(plan, this.r, -alpha, this.weightedQ)
    return this.updateResidual()
  }

  private updateResidual(): number {
    const { plan, s, model } = this
    this.A.adjoint(this.r, s)
    const squares = blas.combineAndMeasure(plan, s, 1, s, -1, this.Rx)
    return model.constrained ? blas.squaredNorm(plan, model.restrict(s)) : squares
  }
}
