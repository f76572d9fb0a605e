import * as blas from "../../runtime/machine/blas.ts"
import { filterPasses, type Pass } from "../../runtime/transform/filter-bank.ts"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { checkAxes, checkShape, type Shape } from "../../vector/shape.ts"
import { lowPassFilters, waveletFamilies, type WaveletFamily } from "./daubechies.ts"
import { axesDetail, type Formula, leaf } from "../core/formula.ts"
import { type Abilities, Operator, type Use, type Traits } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

export interface WaveletOptions {
  readonly family: WaveletFamily
  /** By default, as many as leave the longest axis about as long as the filter. */
  readonly levels?: number
  /** The axes to transform; all by default. */
  readonly axes?: ReadonlyArray<number>
}

export class Wavelet extends Operator {
  readonly _tag = "wavelet"
  constructor(
    shape: Shape,
    readonly options: Required<WaveletOptions>,
  ) {
    super(shape, shape)
  }
  get parameters(): { shape: Shape } & WaveletOptions {
    return { shape: this.domain, ...this.options }
  }
  formula(): Formula {
    const { family, levels, axes } = this.options
    return leaf(
      "wavelet",
      this.domain,
      family,
      `${levels} level${levels === 1 ? "" : "s"}`,
      axesDetail(axes, this.domain),
    )
  }
  override get traits(): Traits {
    return { shiftInvariant: false }
  }
  protected infer(): Partial<Structure> {
    return { unitary: true, real: true }
  }
  /** The shape of the corner that holds the approximation after some levels. */
  corner(level: number): Shape {
    return this.domain.map((n, axis) =>
      this.options.axes.includes(axis) ? Math.max(1, Math.floor(n / 2 ** level)) : n,
    )
  }
  override get abilities(): Abilities {
    return { batch: true, inPlace: true }
  }
  override *compile(plan: Plan, { outer, inner, adjoint }: Use): Work<Run> {
    const { family, levels, axes } = this.options
    const shape = [outer, ...this.domain, inner]
    const passes: Array<Pass> = Array.from({ length: levels }, (_, level) => [outer, ...this.corner(level), inner])
      .flatMap((corner) => axes.map((axis) => ({ shape, corner, axis: axis + 1 })))
      .filter(({ corner, axis }) => corner[axis] > 1)
    if (adjoint) passes.reverse()
    const run = filterPasses(plan, lowPassFilters[family], passes, adjoint)
    // A first pass that writes every entry saves the copy.
    const covers =
      passes.length > 0 && passes[0].corner.every((n, axis) => n === shape[axis]) && shape[passes[0].axis] % 2 === 0
    return (x, y) => {
      if (!covers) blas.copy(plan, y, x)
      run(covers ? x : y, y)
    }
  }
}

/**
 * The orthogonal wavelet transform with periodic boundaries, in the layout of PyWavelets' `coeffs_to_array`.
 * It is unitary for every shape: a level leaves the last sample of an odd length in its place.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * const W = Op.wavelet([64, 64], { family: "db4", levels: 3 })
 * console.log(Op.structure(W).unitary) // => true
 * ```
 */
export const wavelet = (shape: Shape, options: WaveletOptions): Operator => {
  check.knownKeys("Op.wavelet", options, ["family", "levels", "axes"])
  const family = check.oneOf("Op.wavelet: family", options.family, waveletFamilies)
  const axes = checkAxes("Op.wavelet", checkShape("Op.wavelet", shape), options.axes)
  const useful = Math.log2(Math.max(1, ...axes.map((axis) => shape[axis])) / (lowPassFilters[family].length - 1))
  const levels = check.integer("Op.wavelet: levels", options.levels ?? Math.max(1, Math.floor(useful)), 0, 32)
  return sealed(new Wavelet(shape, { family, levels, axes }))
}
