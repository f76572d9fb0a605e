import { axisTransform } from "../../runtime/transform/fft.ts"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { allAxes, axisView, checkAxes, checkShape, type Shape } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { chain, type Stage } from "../core/compile.ts"
import { axesDetail, type Formula, leaf } from "../core/formula.ts"
import { identity } from "../algebra/identity.ts"
import { type Abilities, columnsOf, Operator, type Spectrum, type Use, type Traits } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"

export interface FourierOptions {
  /** The axes to transform; all by default. */
  readonly axes?: ReadonlyArray<number>
  /** Whether index ⌊n/2⌋ is the origin on both sides, as in MRI; true by default. */
  readonly centered?: boolean
}

export class Fourier extends Operator {
  readonly _tag = "fourier"
  constructor(
    shape: Shape,
    readonly axes: ReadonlyArray<number>,
    readonly centered: boolean,
  ) {
    super(shape, shape)
  }
  get parameters(): { shape: Shape } & FourierOptions {
    return { shape: this.domain, axes: this.axes, centered: this.centered }
  }
  formula(): Formula {
    return leaf("fourier", this.domain, axesDetail(this.axes, this.domain), !this.centered && "uncentered")
  }
  override get traits(): Traits {
    return { shiftInvariant: true, flat: true }
  }
  protected infer(): Partial<Structure> {
    return { unitary: true }
  }
  override rewrite(): Operator {
    const axes = this.axes.filter((axis) => this.domain[axis] > 1)
    return axes.length ? new Fourier(this.domain, axes, this.centered) : identity(this.domain)
  }
  override get abilities(): Abilities {
    return { batch: true, inPlace: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    return chain(plan, use, this.stages(plan, use, this.axes.toReversed()))
  }
  stages(plan: Plan, use: Use, axes: ReadonlyArray<number>): Array<Stage> {
    return axes.map((axis) => {
      const view = axisView([use.outer, ...this.domain, use.inner], axis + 1)
      const run = axisTransform(plan, view, {
        centered: this.centered,
        inverse: use.adjoint,
        gain: view.length ** -0.5,
      })
      return { run, size: columnsOf(this), inPlace: true }
    })
  }
}

/** The spectrum of a circulant operator, from its eigenvalues in the order of an uncentered transform. */
export const circulantSpectrum = (shape: Shape, values: Vec): Spectrum => ({
  basis: new Fourier(shape, allAxes(shape), false),
  values,
})

/** The unitary discrete Fourier transform, O(n log n) for every length. */
export const fourier = (shape: Shape, options: FourierOptions = {}): Operator => {
  const { axes, centered = true } = check.knownKeys("Op.fourier", options, ["axes", "centered"])
  if (typeof centered !== "boolean") check.reject("Op.fourier: centered", "true or false", centered)
  return new Fourier(shape, checkAxes("Op.fourier", checkShape("Op.fourier", shape), axes), centered)
}
