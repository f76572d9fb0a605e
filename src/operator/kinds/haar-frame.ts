import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { axisView, checkAxes, checkShape, type Shape } from "../../vector/shape.ts"
import { chain } from "../core/compile.ts"
import { axesDetail, type Formula, leaf } from "../core/formula.ts"
import { Operator, type Stage, type Use } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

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
  override *compile(plan: Plan, use: Use): Work<Run> {
    const stages = this.axes.toReversed().map((axis, done): Stage => {
      const { outer, length, inner } = axisView([2 ** done, ...this.domain], axis + 1)
      const size = outer * length * inner
      const job = { items: outer * length, cost: 6 * size }
      const step = (x: Buffer, bands: Buffer): void =>
        plan.callOnPlanes("haarStep", job, x, (plane) => [
          length,
          inner,
          Number(use.adjoint),
          x[plane],
          bands[plane],
          bands[plane] + size * plan.entryBytes,
        ])
      return use.adjoint
        ? { run: (bands, x) => step(x, bands), size, inPlace: false }
        : { run: step, size: 2 * size, inPlace: false }
    })
    return stages.length ? chain(plan, use, use.adjoint ? stages.reverse() : stages) : (x, y) => blas.copy(plan, y, x)
  }
}

/**
 * One level of the undecimated Haar transform: (xᵢ ± xᵢ₊₁)/2 along each axis, periodic, with the bands on a new first axis.
 * Band 0 is the average, and the first axis sets the highest bit of a band's number. It is an isometry, and commutes with shifts.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.haarFrame([8, 8]).codomain) // => [ 4, 8, 8 ]
 * ```
 */
export const haarFrame = (shape: Shape, options: { readonly axes?: ReadonlyArray<number> } = {}): Operator =>
  sealed(
    new HaarFrame(
      shape,
      checkAxes(
        "Op.haarFrame",
        checkShape("Op.haarFrame", shape),
        check.knownKeys("Op.haarFrame", options, ["axes"]).axes,
      ),
    ),
  )
