import { add } from "../../operator/algebra/add.ts"
import { adjoint } from "../../operator/algebra/adjoint.ts"
import { compile, compileBoth } from "../../operator/core/compile.ts"
import { compose } from "../../operator/algebra/compose.ts"
import { mask } from "../../operator/algebra/diagonal.ts"
import { gram } from "../../operator/algebra/gram.ts"
import { isIdentity } from "../../operator/algebra/identity.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import { columnsOf, type Operator, rowsOf } from "../../operator/core/operator.ts"
import { scale } from "../../operator/algebra/scale.ts"
import { simplify, structureOf } from "../../operator/core/simplify.ts"
import { isZero } from "../../operator/algebra/zero.ts"
import { CompiledTerm } from "../../penalty/compiled-term.ts"
import { overlaps, withDisjointGroups } from "../../penalty/disjoint.ts"
import { operatorOf, type QuadraticTerm, type Term } from "../../penalty/penalty.ts"
import { asQuadratic } from "../../penalty/quadratic-form.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { type Buffer, entrywise, type Plan, type Run } from "../../runtime/machine/plan.ts"
import { cached, each, type Work } from "../../runtime/machine/work.ts"
import type { Vec } from "../../vector/vec.ts"
import { checkSemidefinite } from "../estimate/definiteness.ts"
import { MissingInverseError } from "./errors.ts"
import type { SolveOptions } from "./options.ts"
import type { Problem } from "./problem.ts"

/** ½xᴴRx − Re xᴴ·pull + constant, with τ inside R. Priors give the last two. */
export interface QuadraticPenalty {
  readonly R?: Run | undefined
  readonly pull?: Buffer | undefined
  readonly constant: number
}

/** Whether the problem needs imaginary parts anywhere. */
export const isComplex = ({ A, b, C, penalty }: Problem, { x0, preconditioner }: SolveOptions): boolean => {
  const terms = penalty?.terms ?? []
  const operators = [A, C, ...terms.map(operatorOf), typeof preconditioner === "object" ? preconditioner : undefined]
  return (
    [b, x0, ...terms.map((term) => term.prior)].some((v) => v?.im) || operators.some((M) => M && !structureOf(M).real)
  )
}

/** A problem in a plan. Each part is compiled when a method first asks for it. */
export class Model {
  /** The count of unknowns, and of data. */
  readonly columns: number
  readonly rows: number
  /** Absent if it is the identity. */
  readonly C: Operator | undefined
  /** Whether C = 0, which makes Ax = b a constraint. */
  readonly interpolates: boolean
  /** The terms that are not quadratic. */
  readonly terms: ReadonlyArray<Term>
  /** The sum of τR over the quadratic terms. */
  readonly R: Operator | undefined
  readonly A = cached(() => compileBoth(this.plan, this.problem.A))
  readonly compiledTerms = cached(() => each(this.terms, (term) => CompiledTerm.of(this.plan, term)))
  /** The same terms, with each overlap turned into a repetition of coefficients. */
  readonly disjointTerms = cached(() => this.compileDisjoint())
  /** AᴴC⁻¹A */
  readonly normal = cached(() => this.normalOperator())
  readonly quadratic = cached(() => this.compileQuadratic())
  /** C⁻¹, if C is given and has an inverse. */
  readonly precision = cached(() => this.invertC())
  /** Multiplies by C⁻¹ where `precision` has it. */
  readonly weigh = cached(() => this.compileWeigh())
  private readonly quadratics: ReadonlyArray<QuadraticTerm>
  private support: Run | undefined

  private constructor(
    readonly plan: Plan,
    readonly problem: Problem,
  ) {
    const { A, C, penalty } = problem
    this.columns = columnsOf(A)
    this.rows = rowsOf(A)
    this.C = C && !isIdentity(simplify(C)) ? C : undefined
    this.interpolates = C !== undefined && isZero(simplify(C))
    const terms = (penalty?.terms ?? []).filter((term) => term.tau > 0).map(asQuadratic)
    this.terms = terms.filter((term) => term._tag === "potential")
    this.quadratics = terms.filter((term) => term._tag === "quadratic")
    this.R = this.quadratics.length ? add(...this.quadratics.map(({ R, tau }) => scale(R, tau))) : undefined
  }

  static *of(plan: Plan, problem: Problem): Work<Model> {
    const model = new Model(plan, problem)
    if (model.C) yield* checkSemidefinite(plan, "C", model.C)
    for (const { R } of model.quadratics) yield* checkSemidefinite(plan, "R", R)
    const support = problem.constraint?.support
    model.support = support && (yield* compile(plan, mask(support, problem.A.domain)))
    return model
  }

  get b(): Buffer {
    return this.plan.once(this, "b", () => this.plan.upload(this.problem.b))
  }

  /** Whether x must be real although the plan is complex. */
  get dropsImaginary(): boolean {
    return this.plan.complex && Boolean(this.problem.constraint?.real || this.problem.constraint?.nonNegative)
  }

  get constrained(): boolean {
    return this.dropsImaginary || this.support !== undefined || this.problem.constraint?.nonNegative === true
  }

  /** Whether x = 0 is plainly the answer. */
  get trivial(): boolean {
    const { b, penalty } = this.problem
    return [b, ...(penalty?.terms ?? []).map((term) => term.prior)].every(
      (v) => !v?.re.some(Boolean) && !v?.im?.some(Boolean),
    )
  }

  /** Whether the data term can be evaluated: C is the identity, or has an inverse. */
  *weighable(): Work<boolean> {
    return !this.C || (yield* this.precision()) !== undefined
  }

  *requirePrecision(method: string): Work<void> {
    if (yield* this.weighable()) return
    const advice = this.terms.length ? 'irls with inner: "gcgme"' : "gcgme"
    throw new MissingInverseError({
      message: `${method} needs C⁻¹, but C = ${this.C} has no exact inverse. Use ${advice}, which needs only C, or make C positive definite.`,
    })
  }

  private *normalOperator(): Work<Operator> {
    const { A } = this.problem
    const precision = yield* this.precision()
    return precision ? compose(adjoint(A), precision, A) : gram(A)
  }

  /** Writes AᴴC⁻¹b, and returns bᴴC⁻¹b. */
  *backProject(out: Buffer): Work<number> {
    const weigh = yield* this.weigh()
    const weighted = weigh ? this.plan.temporary("weighted", this.rows) : this.b
    weigh?.(this.b, weighted)
    ;(yield* this.A()).adjoint(weighted, out)
    return blas.dot(this.plan, this.b, weighted)
  }

  /** A new buffer with the nearest allowed point to x0, or zero. */
  startAt(x0: Vec | undefined): Buffer {
    return x0 ? this.project(this.plan.upload(x0)) : this.plan.vector(this.columns)
  }

  /** Projects in place onto the subspace of the constraints: all of them but the sign. */
  restrict(x: Buffer): Buffer {
    if (this.dropsImaginary) blas.fill(this.plan, blas.planeOf(x, "im"), 0)
    this.support?.(x, x)
    return x
  }

  /** Projects in place onto the constraints. */
  project(x: Buffer): Buffer {
    if (this.problem.constraint?.nonNegative) this.plan.call("clampNegative", entrywise(x.length), x.length, x.re)
    return this.restrict(x)
  }

  /** ½‖Ax − b‖²_{C⁻¹}, or the same without C where that has no inverse. */
  *misfit(x: Buffer): Work<number> {
    const { plan } = this
    const error = plan.temporary("share", this.rows)
    ;(yield* this.A()).forward(x, error)
    const squares = blas.combineAndMeasure(plan, error, 1, error, -1, this.b)
    const weigh = yield* this.weigh()
    if (!weigh) return squares / 2
    const weighted = plan.temporary("weighted", this.rows)
    weigh(error, weighted)
    return blas.dot(plan, error, weighted) / 2
  }

  *penalty(x: Buffer): Work<number> {
    const terms = yield* this.compiledTerms()
    return terms.reduce(
      (sum, term) => sum + term.value(term.analyze(x)),
      this.quadraticValue(yield* this.quadratic(), x),
    )
  }

  quadraticValue({ R, pull, constant }: QuadraticPenalty, x: Buffer): number {
    if (!R) return 0
    const image = this.plan.temporary("image", this.columns)
    R(x, image)
    return blas.dot(this.plan, x, image) / 2 - (pull ? blas.dot(this.plan, x, pull) : 0) + constant
  }

  private *compileDisjoint(): Work<ReadonlyArray<CompiledTerm>> {
    if (!this.terms.some(overlaps)) return yield* this.compiledTerms()
    return yield* each(this.terms, (term) => CompiledTerm.of(this.plan, withDisjointGroups(term)))
  }

  private *invertC(): Work<Operator | undefined> {
    return this.C && !this.interpolates ? yield* inverseOf(this.C) : undefined
  }

  private *compileWeigh(): Work<Run | undefined> {
    const precision = yield* this.precision()
    return precision && (yield* compile(this.plan, precision))
  }

  private *compileQuadratic(): Work<QuadraticPenalty> {
    const { plan } = this
    let [pull, constant]: [Buffer | undefined, number] = [undefined, 0]
    for (const { R, tau, prior } of this.quadratics) {
      if (!prior) continue
      const [center, image] = [plan.upload(prior), plan.temporary("image", this.columns)]
      ;(yield* compile(plan, R))(center, image)
      blas.addScaled(plan, (pull ??= plan.vector(this.columns)), tau, image)
      constant += (tau / 2) * blas.dot(plan, center, image)
    }
    return { R: this.R && (yield* compile(plan, this.R)), pull, constant }
  }
}
