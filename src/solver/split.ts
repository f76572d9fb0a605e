import { gram } from "../operator/gram.ts"
import { identity } from "../operator/identity.ts"
import type { Operator } from "../operator/operator.ts"
import type { CompiledTerm } from "../penalty/compiled-term.ts"
import * as blas from "../runtime/blas.ts"
import type { Buffer } from "../runtime/plan.ts"
import type { Model } from "./model.ts"

/** How far a split is from optimal, each relative to its own scale. */
export interface Residuals {
  /** Of Fx = z. */
  readonly primal: number
  /** The last change of z, against the multiplier. */
  readonly dual: number
}

/** One constraint Fx = z of ADMM, for a term or, without one, for the constraints on x. `u` is the multiplier over ρ. */
export class Split {
  readonly gram: Operator
  /** ‖Fx‖² and the term's value, at the last x. */
  squares = 0
  value = 0
  private z: Buffer
  private earlier: Buffer
  private readonly u: Buffer
  private readonly Fx: Buffer

  constructor(
    private readonly model: Model,
    readonly term: CompiledTerm | undefined,
    public rho: number,
    x: Buffer,
  ) {
    const { plan } = model
    const size = term?.size ?? model.columns
    this.gram = term ? gram(term.term.F) : identity(model.problem.A.domain)
    this.z = plan.vector(size)
    this.earlier = plan.vector(size)
    this.u = plan.vector(size)
    this.Fx = term?.coefficients ?? plan.vector(size)
    this.analyze(x)
    blas.copy(plan, this.z, this.Fx)
  }

  /** For the constraints: the nearest allowed point. */
  get point(): Buffer {
    return this.z
  }

  /** Adds ρFᴴ(z − u) to the right-hand side. */
  addPull(from: Buffer, c: Buffer): void {
    const { term, Fx } = this
    const { plan } = this.model
    if (term?.offset) blas.combine3(plan, Fx, 1, this.z, -1, this.u, 1, term.offset)
    else blas.combine(plan, Fx, 1, this.z, -1, this.u)
    const pull = term ? plan.temporary("share", c.length) : Fx
    term?.F.adjoint(Fx, pull)
    blas.combine(plan, c, 1, from, this.rho, pull)
  }

  /** Updates z and u for a new x. Measures the residuals only if asked. */
  update(x: Buffer, relaxation: number, measure: boolean): Residuals | undefined {
    const { term, Fx, u } = this
    const { plan } = this.model
    this.analyze(x)
    ;[this.z, this.earlier] = [this.earlier, this.z]
    const { z, earlier } = this
    blas.combine3(plan, u, relaxation, Fx, 1 - relaxation, earlier, 1, u)
    blas.copy(plan, z, u)
    if (term) term.shrink(z, 1 / this.rho)
    else this.model.project(z)
    const multiplier = blas.combineAndMeasure(plan, u, 1, u, -1, z)
    if (!measure) return undefined
    const ratio = (top: number, bottom: number): number => top && Math.sqrt(top / Math.max(top, bottom))
    const size = Math.max(this.squares, blas.squaredNorm(plan, z))
    return {
      primal: ratio(blas.squaredDistance(plan, Fx, z), size),
      dual: ratio(blas.squaredDistance(plan, z, earlier), multiplier),
    }
  }

  reweigh(rho: number): void {
    blas.scale(this.model.plan, this.u, this.rho / rho, this.u)
    this.rho = rho
  }

  private analyze(x: Buffer): void {
    const { term, Fx } = this
    const { plan } = this.model
    if (term) term.F.forward(x, Fx)
    else blas.copy(plan, Fx, x)
    this.squares = blas.squaredNorm(plan, Fx)
    if (term?.offset) blas.addScaled(plan, Fx, -1, term.offset)
    this.value = term?.value(Fx) ?? 0
  }
}
