import type { Compiled } from "../operator/core/compile.ts"
import { type Operator, rowsOf } from "../operator/core/operator.ts"
import * as blas from "../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../runtime/machine/plan.ts"
import type { Affine } from "./stored-term.ts"

/** Any term in a plan, as the proximal methods see it. Its methods work on coefficients z = Fx − offset. */
export abstract class Summand {
  readonly size: number
  readonly operator: Operator
  /** With F·prior in it. */
  readonly offset: Buffer | undefined
  abstract readonly convex: boolean
  /** Whether `value` means anything. If not, it is 0. */
  abstract readonly valued: boolean

  protected constructor(
    protected readonly plan: Plan,
    { F: operator, prior, offset }: Affine,
    readonly F: Compiled,
  ) {
    this.operator = operator
    this.size = rowsOf(operator)
    if (offset) this.offset = plan.upload(offset)
    else if (prior) F.forward(plan.upload(prior), (this.offset = plan.vector(this.size)))
  }

  /** No value is below it. */
  abstract get least(): number

  /** Always finite: outside the domain, the value at a point near z. */
  abstract value(z: Buffer): number

  /** The proximal step of `step` times the term, in place. Returns the new value. */
  abstract shrink(z: Buffer, step: number): number

  /** The weight for which a first proximal step from z is neither idle nor total, or 0 if the term cannot tell. */
  abstract firstWeight(z: Buffer): number

  analyze(x: Buffer, z: Buffer): Buffer {
    this.F.forward(x, z)
    if (this.offset) blas.addScaled(this.plan, z, -1, this.offset)
    return z
  }

  /** Lends the coefficients of x to one call. */
  withCoefficients<A>(x: Buffer, use: (z: Buffer) => A): A {
    return this.plan.borrow(this.size, (z) => use(this.analyze(x, z)))
  }

  valueAt(x: Buffer): number {
    return this.withCoefficients(x, (z) => this.value(z))
  }

  /** The proximal step of `rate` times the term's conjugate, in place, by Moreau's identity. Returns the conjugate there. */
  conjugateStep(u: Buffer, rate: number): number {
    const { plan } = this
    return plan.borrow(this.size, (z) => {
      blas.scale(plan, z, 1 / rate, u)
      const value = this.shrink(z, 1 / rate)
      blas.addScaled(plan, u, -rate, z)
      return blas.dot(plan, u, z) - value
    })
  }

  /**
   * The primal-dual method's update, from z in `y`: y = prox of σ·conjugate at q + 2σz, and q moves toward y − σz.
   * The two buffers lie equally far apart in both planes. Returns the value at z.
   */
  updateDual(y: Buffer, q: Buffer, σ: number, relaxation: number): number {
    const { plan } = this
    return plan.borrow(this.size, (z) => {
      blas.copy(plan, z, y)
      blas.combine(plan, y, 1, q, 2 * σ, z)
      this.conjugateStep(y, σ)
      blas.combine3(plan, q, 1 - relaxation, q, relaxation, y, -relaxation * σ, z)
      return this.value(z)
    })
  }

  /** The sums of the kernel `splitUpdate`, after running it, where that serves this term. */
  updateSplit?(
    buffers: Record<"w" | "z" | "u", Buffer>,
    step: number,
    relaxation: number,
    measure: boolean,
  ): Array<number> | undefined
}
