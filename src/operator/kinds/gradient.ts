import * as check from "../../vector/check.ts"
import { checkAxes, checkShape, type Shape } from "../../vector/shape.ts"
import { vstack } from "../algebra/blocks.ts"
import { compose } from "../algebra/compose.ts"
import { type Boundary, checkBoundary, Difference } from "./difference.ts"
import { axesDetail, type Formula, leaf } from "../core/formula.ts"
import { reshape } from "../algebra/identity.ts"
import { Operator, type Traits } from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

export interface GradientOptions {
  /** Dirichlet by default. */
  readonly boundary?: Boundary
  /** The axes to differentiate; all by default. */
  readonly axes?: ReadonlyArray<number>
}

class Gradient extends Operator {
  readonly _tag = "gradient"
  constructor(
    shape: Shape,
    readonly axes: ReadonlyArray<number>,
    readonly boundary: Boundary,
  ) {
    super(shape, [axes.length, ...shape])
  }
  get parameters(): { shape: Shape } & GradientOptions {
    return { shape: this.domain, axes: this.axes, boundary: this.boundary }
  }
  formula(): Formula {
    return leaf(
      "gradient",
      this.domain,
      axesDetail(this.axes, this.domain),
      this.boundary !== "dirichlet" && this.boundary,
    )
  }
  override get traits(): Traits {
    return { shiftInvariant: true }
  }
  protected infer(): Partial<Structure> {
    return { real: true, injective: this.boundary === "dirichlet" }
  }
  override get normBound(): number {
    return 2 * Math.sqrt(this.axes.length)
  }
  override rewrite(): Operator {
    const stacked = vstack(...this.axes.map((axis) => new Difference(this.domain, axis, this.boundary)))
    return simplify(compose(reshape(stacked.codomain, this.codomain), stacked))
  }
}

/**
 * The differences along each axis, stacked on a new first axis.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.gradient([4, 6]).codomain) // => [ 2, 4, 6 ]
 * ```
 */
export const gradient = (shape: Shape, options: GradientOptions = {}): Operator => {
  check.knownKeys("Op.gradient", options, ["boundary", "axes"])
  const axes = checkAxes("Op.gradient", checkShape("Op.gradient", shape), options.axes)
  check.integer("Op.gradient: the number of axes", axes.length, 1)
  return sealed(new Gradient(shape, axes, checkBoundary("Op.gradient", options.boundary)))
}
