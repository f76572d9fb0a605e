/** The terms of a penalty as the solvers read them. Each is a function of an affine image z = F(x − prior) − offset. */
import type { Operator } from "../operator/core/operator.ts"
import type { Buffer, Plan } from "../runtime/machine/plan.ts"
import type { Work } from "../runtime/machine/work.ts"
import type { Vec } from "../vector/vec.ts"
import type { Grouping } from "./grouping.ts"
import type { Potential } from "./potential.ts"

export interface Affine {
  readonly F: Operator
  readonly tau: number
  readonly prior?: Vec | undefined
  /** Only a data term has one. */
  readonly offset?: Vec | undefined
}

/** τ Σ weight·φ(‖z_group‖) */
export interface Term extends Affine {
  readonly _tag: "potential"
  readonly potential: Potential
  readonly grouping: Grouping
  /** Real and imaginary parts form groups of their own, and the weights are shaped [2, …]. */
  readonly parts?: "separate" | undefined
  readonly weights?: Vec | undefined
}

/** ½τ (x − prior)ᴴR(x − prior) */
export interface QuadraticTerm {
  readonly _tag: "quadratic"
  readonly R: Operator
  readonly tau: number
  readonly prior?: Vec | undefined
}

/** What a function g offers in a plan. */
export interface Offers {
  /** The proximal step of step·g, in place. It may give g there, where that comes free. */
  shrink(z: Buffer, step: number): number | void
  /** It is infinite outside a domain, unless `outside` is offered. */
  value?(z: Buffer): number
  /** How far z is from g's domain, as a share of the domain's size. */
  outside?(z: Buffer): number
  /** That of a parabola which is like g around z. A norm takes z as no smaller than it would be at the value `level`. */
  curvature?(z: Buffer, level: number): number
}

/** All that there is to know of one kind of term, beside its affine image. */
export interface Kind {
  /** Its tag and its own options, as users read them. */
  readonly listed: { readonly _tag: string; readonly [option: string]: unknown }
  formula(Fx: string): string
}

export interface ProximalKind extends Kind {
  readonly convex: boolean
  /** Without a value a solve can only look for a fixed point. */
  readonly valued: boolean
  /** No value is below it. */
  readonly least: number
  compile(plan: Plan): Work<Offers>
}

/** τ·g(z), for a g that offers a proximal step. */
export interface ProximalTerm extends Affine {
  readonly _tag: "proximal"
  readonly kind: ProximalKind
}

export interface NestedKind extends Kind {
  /** How many more arrays of x's shape it is minimized over. */
  readonly hidden: number
  /** Its terms for τ = 1, on a stack of `count` arrays: x comes first, and its own begin at `first`. */
  terms(count: number, first: number): ReadonlyArray<Term>
}

/** τ times the least sum of other terms over an unknown of its own. F is the identity. */
export interface NestedTerm extends Affine {
  readonly _tag: "nested"
  readonly kind: NestedKind
}

export type AnyTerm = Term | QuadraticTerm | ProximalTerm | NestedTerm
