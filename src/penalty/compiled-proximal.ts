import { type Compiled, compileBoth } from "../operator/core/compile.ts"
import type { Buffer, Plan } from "../runtime/machine/plan.ts"
import type { Work } from "../runtime/machine/work.ts"
import type { Offers, ProximalTerm } from "./stored-term.ts"
import { Summand } from "./summand.ts"

/** A term that offers a proximal step, and perhaps more, in a plan. */
export class CompiledProximal extends Summand {
  readonly convex: boolean
  readonly valued: boolean
  /** The value after the last proximal step, which stands in for an infinite one. */
  private nearby = 0

  private constructor(
    plan: Plan,
    readonly term: ProximalTerm,
    F: Compiled,
    readonly offers: Offers,
  ) {
    super(plan, term, F)
    this.convex = term.kind.convex
    this.valued = term.kind.valued
  }

  static *of(plan: Plan, term: ProximalTerm): Work<CompiledProximal> {
    return new CompiledProximal(plan, term, yield* compileBoth(plan, term.F), yield* term.kind.compile(plan))
  }

  get least(): number {
    return this.term.tau * this.term.kind.least
  }

  value(z: Buffer): number {
    const value = this.offers.value?.(z) ?? 0
    return value === Infinity ? this.nearby : this.term.tau * value
  }

  shrink(z: Buffer, step: number): number {
    const known = this.offers.shrink(z, step * this.term.tau)
    return (this.nearby = typeof known === "number" ? this.term.tau * known : this.value(z))
  }

  /** That of a parabola which is like the term around z, in an objective of the given height. Undefined if it cannot tell. */
  curvature(z: Buffer, height: number): number | undefined {
    const { tau } = this.term
    return this.offers.curvature && tau * this.offers.curvature(z, height / tau)
  }

  firstWeight(z: Buffer): number {
    const curvature = this.curvature(z, 0)
    return Number.isFinite(curvature) ? curvature! : 0
  }
}
