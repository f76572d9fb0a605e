import type { CompiledTerm, Smoothing } from "../../penalty/compiled-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Model, QuadraticPenalty } from "../problem/model.ts"

/** A term, and τ times the current weight of each of its entries. */
export interface WeightedTerm {
  readonly compiled: CompiledTerm
  readonly weights: Buffer
}

/** The quadratic that majorizes the penalty at a point: τR = Σ FᴴDF, plus the terms that were quadratic already. */
export class ReweightedPenalty implements QuadraticPenalty {
  readonly terms: ReadonlyArray<WeightedTerm>
  readonly pull: Buffer | undefined
  constant = 0

  private constructor(
    private readonly model: Model,
    private readonly fixed: QuadraticPenalty,
    terms: ReadonlyArray<CompiledTerm>,
  ) {
    this.terms = terms.map((compiled) => ({ compiled, weights: model.plan.realVector(compiled.size) }))
    this.pull = fixed.pull || terms.some((term) => term.offset) ? model.plan.vector(model.columns) : undefined
  }

  static *of(model: Model): Work<ReweightedPenalty> {
    return new ReweightedPenalty(model, yield* model.quadratic(), yield* model.compiledTerms())
  }

  readonly R = (x: Buffer, y: Buffer): void => {
    const { plan } = this.model
    if (this.fixed.R) this.fixed.R(x, y)
    else if (this.terms.length === 0) blas.fill(plan, y, 0)
    this.terms.forEach(({ compiled, weights }, k) => {
      const share = k === 0 && !this.fixed.R ? y : plan.temporary("share", y.length)
      compiled.weighedGram(weights, x, share)
      if (share !== y) blas.addScaled(plan, y, 1, share)
    })
  }

  /** Takes the weights from x, or sets D = I without one. */
  update(x: Buffer | undefined, smoothings: ReadonlyArray<Smoothing>): void {
    const { plan } = this.model
    this.constant = this.fixed.constant
    if (this.pull && this.fixed.pull) blas.copy(plan, this.pull, this.fixed.pull)
    else if (this.pull) blas.fill(plan, this.pull, 0)
    this.terms.forEach(({ compiled, weights }, k) => {
      compiled.reweigh(x && compiled.analyze(x), smoothings[k], weights)
      if (!compiled.offset) return
      blas.multiply(plan, compiled.coefficients, weights, compiled.offset)
      this.constant += blas.dot(plan, compiled.coefficients, compiled.offset) / 2
      const share = plan.temporary("share", this.model.columns)
      compiled.F.adjoint(compiled.coefficients, share)
      blas.addScaled(plan, this.pull!, 1, share)
    })
  }
}
