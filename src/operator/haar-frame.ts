import * as check from "../vector/check.ts"
import { checkAxes, checkShape, type Shape } from "../vector/shape.ts"
import { vstack } from "./blocks.ts"
import { compose } from "./compose.ts"
import { axesDetail, type Formula, leaf } from "./formula.ts"
import { reshape } from "./identity.ts"
import { Operator } from "./operator.ts"
import { Stencil } from "./stencil.ts"
import type { Structure } from "./structure.ts"

class HaarFrame extends Operator {
  readonly _tag = "haarFrame"
  constructor(
    shape: Shape,
    readonly axes: ReadonlyArray<number>,
  ) {
    super(shape, [2 ** axes.length, ...shape])
  }
  get parameters(): { shape: Shape; axes: ReadonlyArray<number> } {
    return { shape: this.domain, axes: this.axes }
  }
  formula(): Formula {
    return leaf("haarFrame", this.domain, axesDetail(this.axes, this.domain))
  }
  protected infer(): Partial<Structure> {
    return { real: true, isometry: true }
  }
  override expansion(): Operator {
    const split = (axis: number, done: number): Operator =>
      vstack(
        ...[0.5, -0.5].map(
          (upper) =>
            new Stencil([2 ** done, ...this.domain], axis + 1, { lower: 0, center: 0.5, upper, periodic: true }),
        ),
      )
    return compose(...this.axes.toReversed().map(split).reverse(), reshape(this.domain, [1, ...this.domain]))
  }
}

/**
 * One level of the undecimated Haar transform: (xᵢ ± xᵢ₊₁)/2 along each axis, periodic, with the bands on a new first axis.
 * Band 0 is the average, and the first axis sets the highest bit of a band's number. It is an isometry, and commutes with shifts.
 */
export const haarFrame = (shape: Shape, options: { readonly axes?: ReadonlyArray<number> } = {}): Operator =>
  new HaarFrame(
    shape,
    checkAxes(
      "Op.haarFrame",
      checkShape("Op.haarFrame", shape),
      check.knownKeys("Op.haarFrame", options, ["axes"]).axes,
    ),
  )
