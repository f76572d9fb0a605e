import { gram } from "../../operator/algebra/gram.ts"
import { identity } from "../../operator/algebra/identity.ts"
import type { Operator } from "../../operator/core/operator.ts"
import type { Summand } from "../../penalty/summand.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Model } from "../problem/model.ts"

/** How far a split is from optimal, each relative to its own scale. */
export interface Residuals {
  /** Of Fx = z. */
  readonly primal: number
  /** The last change of z, against the multiplier. */
  readonly dual: number
}

const ratio = (top: number, bottom: number): number => top && Math.sqrt(top / Math.max(top, bottom))

/** One constraint Fx = z of ADMM, for a term or, without one, for the constraints on x. */
export class Split {
  readonly gram: Operator
  rho = NaN
  /** ‖Fx‖² and the term's value, at the last x. */
  squares = 0
  value = 0
  /** For the constraints, this is the nearest allowed point. */
  readonly z: Buffer
  /** The multiplier over ρ. */
  private readonly u: Buffer
  /** Fx during an update, and z − u between updates. */
  private readonly w: Buffer

  constructor(
    private readonly model: Model,
    readonly term?: Summand,
  ) {
    const { plan } = model
    const size = term?.size ?? model.columns
    this.gram = term ? gram(term.operator) : identity(model.problem.A.domain)
    ;[this.w, this.z, this.u] = plan.neighbors(3, size)
  }

  startAt(x: Buffer, rho: number): this {
    const { plan } = this.model
    this.rho = rho
    if (this.term) this.term.analyze(x, this.z)
    else blas.copy(plan, this.z, x)
    blas.copy(plan, this.w, this.z)
    return this
  }

  /** c = from + ρFᴴ(z − u), with the prior's coefficients added to z. */
  addPull(from: Buffer, c: Buffer): void {
    const { term, w } = this
    const { plan } = this.model
    if (!term) return blas.combine(plan, c, 1, from, this.rho, w)
    if (term.offset) blas.addScaled(plan, w, 1, term.offset)
    plan.borrow(c.length, (pull) => {
      term.F.adjoint(w, pull)
      blas.combine(plan, c, 1, from, this.rho, pull)
    })
  }

  /** Updates z and u for a new x. The residuals are valid only if `measure` is set. */
  update(x: Buffer, relaxation: number, measure: boolean): Residuals {
    const { term, w, z, u } = this
    if (term) term.F.forward(x, w)
    else blas.copy(this.model.plan, w, x)
    const fused = term?.updateSplit?.({ w, z, u }, 1 / this.rho, relaxation, measure)
    const [squares, value, sizeZ, sizeU, primal, dual] =
      fused ?? this.model.plan.borrow(w.length, (next) => this.updateInSteps(relaxation, next))
    ;[this.squares, this.value] = [squares, value]
    return { primal: ratio(primal, Math.max(squares, sizeZ)), dual: ratio(dual, sizeU) }
  }

  addMultiplier(onto: Buffer): void {
    blas.addScaled(this.model.plan, onto, this.rho, this.u)
  }

  reweigh(rho: number): void {
    const { plan } = this.model
    blas.scale(plan, this.u, this.rho / rho, this.u)
    blas.combine(plan, this.w, 1, this.z, -1, this.u)
    this.rho = rho
  }

  /** What the kernel `splitUpdate` does, for any term. */
  private updateInSteps(relaxation: number, next: Buffer): Array<number> {
    const { term, w, z, u } = this
    const { plan } = this.model
    const squares = blas.squaredNorm(plan, w)
    if (term?.offset) blas.addScaled(plan, w, -1, term.offset)
    blas.combine3(plan, u, relaxation, w, 1 - relaxation, z, 1, u)
    blas.copy(plan, next, u)
    if (term) term.shrink(next, 1 / this.rho)
    else this.model.feasible.project(next)
    const sizeU = blas.combineAndMeasure(plan, u, 1, u, -1, next)
    const sums = [
      squares,
      term?.value(w) ?? 0,
      blas.squaredNorm(plan, next),
      sizeU,
      blas.squaredDistance(plan, w, next),
      blas.squaredDistance(plan, z, next),
    ]
    blas.copy(plan, z, next)
    blas.combine(plan, w, 1, z, -1, u)
    return sums
  }
}
