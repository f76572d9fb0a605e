import { adjoint } from "../../operator/algebra/adjoint.ts"
import { compose } from "../../operator/algebra/compose.ts"
import { gram } from "../../operator/algebra/gram.ts"
import { isIdentity } from "../../operator/algebra/identity.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import { isZero } from "../../operator/algebra/zero.ts"
import { compile, compileBoth } from "../../operator/core/compile.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { simplify } from "../../operator/core/simplify.ts"
import type { ProximalTerm, Term } from "../../penalty/stored-term.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import { cached, type Work } from "../../runtime/machine/work.ts"
import type { Problem } from "./problem.ts"
import { lossTermOf } from "./whitening.ts"

/** ½‖Ax − b‖²_{C⁻¹} in a plan. Each part is compiled when a method first asks for it. Beside a `loss` it only gives sizes. */
export class DataTerm {
  /** Absent if it is the identity. */
  readonly C: Operator | undefined
  /** Whether C = 0, which makes Ax = b a constraint. */
  readonly interpolates: boolean
  /** The term that stands in place of the squares. */
  readonly loss: Term | ProximalTerm | undefined
  /** Whether the data only constrains x, and costs nothing. */
  readonly constrains: boolean
  readonly A = cached(() => compileBoth(this.plan, this.problem.A))
  /** C⁻¹, if C is given and has an inverse. */
  readonly inverseC = cached(() => this.invertC())
  /** Multiplies by C⁻¹ where `inverseC` has it. */
  readonly weigh = cached(() => this.compileWeigh())
  /** AᴴC⁻¹A */
  readonly normal = cached(() => this.normalOperator())

  constructor(
    private readonly plan: Plan,
    private readonly problem: Problem,
  ) {
    const { C } = problem
    this.C = C && !isIdentity(simplify(C)) ? C : undefined
    this.interpolates = C !== undefined && isZero(simplify(C))
    this.loss = lossTermOf(problem)
    this.constrains = this.interpolates || problem.loss?.kind.constrains === true
  }

  get b(): Buffer {
    return this.plan.once(this, "b", () => this.plan.upload(this.problem.b))
  }

  /** Whether the term is a sum of squares that can be evaluated: C is the identity, or has an inverse. */
  *weighable(): Work<boolean> {
    return !this.loss && (!this.C || (yield* this.inverseC()) !== undefined)
  }

  /** Writes AᴴC⁻¹b, and returns bᴴC⁻¹b. */
  *backProject(out: Buffer): Work<number> {
    const [A, weigh] = [yield* this.A(), yield* this.weigh()]
    return this.withWeighted(weigh, this.b, (weighted) => {
      A.adjoint(weighted, out)
      return blas.dot(this.plan, this.b, weighted)
    })
  }

  /** The value at x = 0, or the same without C where that has no inverse. */
  *energy(): Work<number> {
    return this.withWeighted(yield* this.weigh(), this.b, (weighted) => blas.dot(this.plan, this.b, weighted) / 2)
  }

  /** The value at x, or the same without C where that has no inverse. */
  *misfit(x: Buffer): Work<number> {
    const { plan, b } = this
    const [A, weigh] = [yield* this.A(), yield* this.weigh()]
    return plan.borrow(b.length, (error) => {
      A.forward(x, error)
      const squares = blas.combineAndMeasure(plan, error, 1, error, -1, b)
      return (weigh ? this.withWeighted(weigh, error, (weighted) => blas.dot(plan, error, weighted)) : squares) / 2
    })
  }

  /** Lends C⁻¹v to one call, or v itself without `weigh`. */
  withWeighted<A>(weigh: Run | undefined, v: Buffer, use: (weighted: Buffer) => A): A {
    if (!weigh) return use(v)
    return this.plan.borrow(v.length, (weighted) => {
      weigh(v, weighted)
      return use(weighted)
    })
  }

  private *invertC(): Work<Operator | undefined> {
    return this.C && !this.interpolates ? yield* inverseOf(this.C) : undefined
  }

  private *compileWeigh(): Work<Run | undefined> {
    const inverseC = yield* this.inverseC()
    return inverseC && (yield* compile(this.plan, inverseC))
  }

  private *normalOperator(): Work<Operator> {
    const { A } = this.problem
    const inverseC = yield* this.inverseC()
    return inverseC ? compose(adjoint(A), inverseC, A) : gram(A)
  }
}
