import { add } from "../../operator/algebra/add.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import { scale } from "../../operator/algebra/scale.ts"
import { compile } from "../../operator/core/compile.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { summandOf } from "../../penalty/compile.ts"
import { CompiledTerm } from "../../penalty/compiled-term.ts"
import { overlaps } from "../../penalty/disjoint.ts"
import { isConvex, type Penalty } from "../../penalty/penalty.ts"
import { asQuadratic } from "../../penalty/quadratic-form.ts"
import type { ProximalTerm, QuadraticTerm, Term } from "../../penalty/stored-term.ts"
import type { Summand } from "../../penalty/summand.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import { cached, each, type Work } from "../../runtime/machine/work.ts"

/** ½xᴴRx − Re xᴴ·pull + constant, with τ inside R. Priors give the last two. */
export interface QuadraticPenalty {
  readonly R?: Run | undefined
  readonly pull?: Buffer | undefined
  readonly constant: number
}

export const quadraticValue = (plan: Plan, { R, pull, constant }: QuadraticPenalty, x: Buffer): number =>
  R
    ? plan.borrow(x.length, (Rx) => {
        R(x, Rx)
        return blas.dot(plan, x, Rx) / 2 - (pull ? blas.dot(plan, x, pull) : 0) + constant
      })
    : 0

/** A penalty in a plan, sorted into its quadratic terms and the others. */
export class Regularizer {
  /** The terms that are not quadratic. */
  readonly terms: ReadonlyArray<Term | ProximalTerm>
  /** Those of them that offer the weights of IRLS. */
  readonly weighted: ReadonlyArray<Term>
  readonly quadratics: ReadonlyArray<QuadraticTerm>
  /** The sum of τR over the quadratic terms. */
  readonly R: Operator | undefined
  /** Each F, and R. */
  readonly operators: ReadonlyArray<Operator>
  readonly convex: boolean
  readonly compiled = cached(() => each(this.weighted, (term) => CompiledTerm.of(this.plan, term)))
  /** All of `terms`, each with its proximal step. */
  readonly disjoint = cached(() => this.compileDisjoint())
  readonly inverseR = cached(() => this.invertR())
  readonly quadratic = cached(() => this.compileQuadratic())

  constructor(
    private readonly plan: Plan,
    penalty: Penalty | undefined,
  ) {
    const terms = (penalty?.terms ?? []).filter((term) => term.tau > 0).map(asQuadratic)
    this.terms = terms.filter((term) => term._tag === "potential" || term._tag === "proximal")
    this.weighted = terms.filter((term) => term._tag === "potential").filter(({ parts }) => !parts)
    this.quadratics = terms.filter((term) => term._tag === "quadratic")
    this.R = this.quadratics.length ? add(...this.quadratics.map(({ R, tau }) => scale(R, tau))) : undefined
    this.operators = [...this.terms.map((term) => term.F), ...(this.R ? [this.R] : [])]
    this.convex = terms.every(isConvex)
  }

  get offersWeights(): boolean {
    return this.weighted.length === this.terms.length
  }

  *value(x: Buffer): Work<number> {
    const quadratic = quadraticValue(this.plan, yield* this.quadratic(), x)
    const terms: ReadonlyArray<Summand> = yield* this.offersWeights ? this.compiled() : this.disjoint()
    return terms.reduce((sum, term) => sum + term.valueAt(x), quadratic)
  }

  private *invertR(): Work<Operator | undefined> {
    return this.R && (yield* inverseOf(this.R))
  }

  private *compileDisjoint(): Work<ReadonlyArray<Summand>> {
    if (this.offersWeights && !this.terms.some(overlaps)) return yield* this.compiled()
    return yield* each(this.terms, (term) => summandOf(this.plan, term))
  }

  private *compileQuadratic(): Work<QuadraticPenalty> {
    const { plan } = this
    let [pull, constant]: [Buffer | undefined, number] = [undefined, 0]
    for (const { R, tau, prior } of this.quadratics) {
      if (!prior) continue
      const [center, run] = [plan.upload(prior), yield* compile(plan, R)]
      plan.borrow(center.length, (image) => {
        run(center, image)
        blas.addScaled(plan, (pull ??= plan.vector(center.length)), tau, image)
        constant += (tau / 2) * blas.dot(plan, center, image)
      })
    }
    return { R: this.R && (yield* compile(plan, this.R)), pull, constant }
  }
}
