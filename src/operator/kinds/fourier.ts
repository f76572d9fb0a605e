import { axisTransform, isDirect } from "../../runtime/transform/fft.ts"
import { fourierFilter } from "../../runtime/transform/fourier-filter.ts"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { padShape } from "../../vector/arithmetic.ts"
import { roll } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { allAxes, axisView, checkAxes, checkShape, sameShape, type Shape } from "../../vector/shape.ts"
import { reshape, type Vec } from "../../vector/vec.ts"
import { chain } from "../core/compile.ts"
import { axesDetail, type Formula, leaf } from "../core/formula.ts"
import { Adjoint } from "../algebra/adjoint.ts"
import { identity } from "../algebra/identity.ts"
import {
  type Abilities,
  columnsOf,
  type Multiplier,
  Operator,
  type Spectrum,
  type Stage,
  type Use,
  type Traits,
} from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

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
  /** The transforms cancel along the axes where D is constant, such as a fully sampled readout. */
  override sandwichFactors(D: Multiplier): ReadonlyArray<Operator> | undefined {
    const axes = this.axes.filter((axis) => D.values.shape[axis] > 1)
    if (axes.length === this.axes.length) return undefined
    const fewer = new Fourier(this.domain, axes, this.centered)
    return axes.length ? [new Adjoint(fewer), D, fewer] : [D]
  }
  /** The heart of AᴴA for a sampled scan, and of a convolution. */
  override sandwichStages(plan: Plan, use: Use, D: Multiplier): ReadonlyArray<Stage> | undefined {
    const { domain, axes, centered } = this
    // A reshape may have stood between them.
    if (!plan.complex || !sameShape(D.domain, domain)) return undefined
    // Lines along the last axis cost the most to move into a tile.
    const axis = Math.max(...axes.filter((each) => isDirect(domain[each])))
    if (axis < 0) return undefined
    const run = fourierFilter(plan, {
      shape: [use.outer, ...domain, use.inner],
      axis: axis + 1,
      centered,
      factors: reshape(D.values, [1, ...padShape(D.values.shape, domain.length), 1]),
      conjugate: use.adjoint,
    })
    const others = axes.filter((each) => each !== axis)
    return [
      ...this.stages(plan, { ...use, adjoint: false }, others.toReversed()),
      { run, size: columnsOf(this), inPlace: true },
      ...this.stages(plan, { ...use, adjoint: true }, others),
    ]
  }
  /** A circulant commutes with the centering shifts, so all of them can be given one basis. */
  override sandwichSpectrum({ values }: Multiplier): Spectrum | undefined {
    if (!values.shape.every((n, axis) => n === 1 || this.axes.includes(axis))) return undefined
    const shifts = values.shape.map((n) => n - (n >> 1))
    return circulantSpectrum(this.domain, this.centered ? roll(values, shifts) : values)
  }
  private stages(plan: Plan, use: Use, axes: ReadonlyArray<number>): Array<Stage> {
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

/**
 * The unitary discrete Fourier transform, O(n log n) for every length.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const F = Op.fourier([4], { centered: false })
 * console.log(Vec.abs(Op.apply(F, Vec.real([1, 1, 1, 1])))) // => Vec[4] real (2, 0, 0, 0)
 * ```
 */
export const fourier = (shape: Shape, options: FourierOptions = {}): Operator => {
  const { axes, centered = true } = check.knownKeys("Op.fourier", options, ["axes", "centered"])
  if (typeof centered !== "boolean") check.reject("Op.fourier: centered", "true or false", centered)
  return sealed(new Fourier(shape, checkAxes("Op.fourier", checkShape("Op.fourier", shape), axes), centered))
}
