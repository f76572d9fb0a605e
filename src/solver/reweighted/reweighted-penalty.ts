import type { CompiledTerm, Smoothing } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { WeightedTerm } from "../precondition/weighted.ts"
import type { Model } from "../problem/model.ts"
import type { QuadraticPenalty } from "../problem/regularizer.ts"

/** The quadratic that majorizes the penalty at a point: τR = Σ FᴴDF, plus the terms that were quadratic already. */
export class ReweightedPenalty implements QuadraticPenalty {
  readonly terms: ReadonlyArray<WeightedTerm>
  readonly pull: Buffer | undefined
  constant = 0
  /** Where the current weights come from. */
  private readonly anchor: Buffer
  private smoothings: ReadonlyArray<Smoothing> | undefined

  private constructor(
    private readonly model: Model,
    private readonly fixed: QuadraticPenalty,
    terms: ReadonlyArray<CompiledTerm>,
  ) {
    this.anchor = model.plan.vector(model.columns)
    this.terms = terms.map((compiled) => ({ compiled, weights: model.plan.realVector(compiled.size) }))
    this.pull = fixed.pull || terms.some((term) => term.offset) ? model.plan.vector(model.columns) : undefined
  }

  static *of(model: Model): Work<ReweightedPenalty> {
    return new ReweightedPenalty(model, yield* model.penalty.quadratic(), yield* model.penalty.compiled())
  }

  readonly R = (x: Buffer, y: Buffer): void => {
    const { plan } = this.model
    if (this.fixed.R) this.fixed.R(x, y)
    else if (this.terms.length === 0) blas.fill(plan, y, 0)
    this.terms.forEach(({ compiled, weights }, k) => {
      if (k === 0 && !this.fixed.R) return compiled.weighedGram(weights, x, y)
      plan.borrow(y.length, (share) => {
        compiled.weighedGram(weights, x, share)
        blas.addScaled(plan, y, 1, share)
      })
    })
  }

  /** Adds D·F(x − prior) for the k-th term, given with disjoint groups: what stands for its subgradient in this quadratic. */
  addPull(k: number, term: CompiledTerm, x: Buffer, onto: Buffer): void {
    const [{ plan }, smoothing] = [this.model, this.smoothings?.[k]]
    if (!smoothing) return
    plan.borrowReal(term.size, (weights) =>
      term.withCoefficients(this.anchor, (z) => {
        term.reweigh(z, smoothing, weights)
        blas.multiply(plan, z, weights, term.analyze(x, z))
        blas.addScaled(plan, onto, 1, z)
      }),
    )
  }

  /** Takes the weights from x, or sets D = I without one. */
  update(x: Buffer | undefined, smoothings: ReadonlyArray<Smoothing>): void {
    const { plan } = this.model
    this.constant = this.fixed.constant
    this.smoothings = x && smoothings
    if (x) blas.copy(plan, this.anchor, x)
    if (this.pull && this.fixed.pull) blas.copy(plan, this.pull, this.fixed.pull)
    else if (this.pull) blas.fill(plan, this.pull, 0)
    this.terms.forEach(({ compiled, weights }, k) => {
      plan.borrow(compiled.size, (z) => {
        compiled.reweigh(x && compiled.analyze(x, z), smoothings[k], weights)
        if (!compiled.offset) return
        blas.multiply(plan, z, weights, compiled.offset)
        this.constant += blas.dot(plan, z, compiled.offset) / 2
        plan.borrow(this.model.columns, (share) => {
          compiled.F.adjoint(z, share)
          blas.addScaled(plan, this.pull!, 1, share)
        })
      })
    })
  }
}
