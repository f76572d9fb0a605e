import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { checkAxis, checkShape, type Shape } from "../../vector/shape.ts"
import { type Formula, leaf } from "../core/formula.ts"
import type { Operator, Traits } from "../core/operator.ts"
import { RunningSum } from "./running-sum.ts"
import { Stencil } from "./stencil.ts"
import { sealed } from "../core/sealed.ts"

/** The last difference is xₙ (Dirichlet), 0 (Neumann) or xₙ − x₁ (periodic). */
export type Boundary = "dirichlet" | "neumann" | "periodic"

export interface DifferenceOptions {
  /** The last axis by default. */
  readonly axis?: number
  /** Dirichlet by default. */
  readonly boundary?: Boundary
}

export class Difference extends Stencil {
  override readonly _tag = "difference"
  constructor(
    shape: Shape,
    axis: number,
    readonly boundary: Boundary,
  ) {
    const weights = {
      lower: 0,
      center: 1,
      upper: -1,
      last: boundary === "neumann" ? -1 : 0,
      periodic: boundary === "periodic",
    }
    super(shape, axis, weights, { injective: boundary === "dirichlet" })
  }
  override get parameters(): Record<string, unknown> {
    return { shape: this.domain, axis: this.axis, boundary: this.boundary }
  }
  override formula(): Formula {
    return leaf("difference", this.domain, `axis ${this.axis}`, this.boundary !== "dirichlet" && this.boundary)
  }
  override get traits(): Traits {
    return { shiftInvariant: true }
  }
  override gram(): Operator {
    const { last, periodic } = this.weights
    const weights = { lower: -1, center: 2, upper: -1, first: periodic ? 0 : -1, last, periodic }
    return new Stencil(this.domain, this.axis, weights, {
      positiveSemidefinite: true,
      injective: this.structure.injective,
    })
  }
  override *invert(): Work<Operator | undefined> {
    return this.boundary === "dirichlet" ? new RunningSum(this.domain, this.axis) : undefined
  }
}

export const checkBoundary = (owner: string, boundary: Boundary = "dirichlet"): Boundary =>
  check.oneOf(`${owner}: boundary`, boundary, ["dirichlet", "neumann", "periodic"])

/**
 * (Tx)ᵢ = xᵢ − xᵢ₊₁ along one axis.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.difference([3], { boundary: "periodic" })
 * console.log(Op.apply(A, Vec.real([1, 2, 4]))) // => Vec[3] real (-1, -2, 3)
 * ```
 */
export const difference = (shape: Shape, options: DifferenceOptions = {}): Operator => {
  const { axis = -1, boundary } = check.knownKeys("Op.difference", options, ["axis", "boundary"])
  return sealed(
    new Difference(
      shape,
      checkAxis("Op.difference", checkShape("Op.difference", shape), axis),
      checkBoundary("Op.difference", boundary),
    ),
  )
}
