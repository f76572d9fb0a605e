import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { axisView, type Shape } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { circulantSpectrum } from "./fourier.ts"
import { type Abilities, columnsOf, Operator, type Spectrum, type Use } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"

/** yᵢ = lower·xᵢ₋₁ + center·xᵢ + upper·xᵢ₊₁. The end rows add `first` and `last` to the center, or wrap around. */
export interface Weights {
  readonly lower: number
  readonly center: number
  readonly upper: number
  readonly first?: number
  readonly last?: number
  readonly periodic?: boolean
}

/** A tridiagonal matrix along one axis: the engine of differences and the Laplacian. */
export class Stencil extends Operator {
  readonly _tag: string = "stencil"
  constructor(
    shape: Shape,
    readonly axis: number,
    readonly weights: Weights,
    private readonly known: Partial<Structure> = {},
  ) {
    super(shape, shape)
  }
  get parameters(): Record<string, unknown> {
    return { shape: this.domain, axis: this.axis, ...this.weights }
  }
  formula(): Formula {
    const { lower, center, upper } = this.weights
    return leaf("stencil", this.domain, `${lower} ${center} ${upper}`, `axis ${this.axis}`)
  }
  protected infer(): Partial<Structure> {
    return { ...this.known, real: true }
  }
  override matrix(): Work<Sparse.SparseMatrix> {
    const { length, inner } = axisView(this.domain, this.axis)
    const { lower, center, upper, first = 0, last = 0, periodic } = this.weights
    const span = (length - 1) * inner
    return Sparse.build(columnsOf(this), columnsOf(this), (row, emit) => {
      const i = Math.floor(row / inner) % length
      const isLast = i === length - 1
      emit(row, center + (i === 0 ? first : 0) + (isLast ? last : 0), 0)
      if (lower && (i > 0 || periodic)) emit(i > 0 ? row - inner : row + span, lower, 0)
      if (upper && (!isLast || periodic)) emit(isLast ? row - span : row + inner, upper, 0)
    })
  }
  override spectrum(): Spectrum | undefined {
    const { lower, center, upper, periodic } = this.weights
    if (!periodic) return undefined
    const angles = new Float64Array(this.domain[this.axis]).map((_, k, { length }) => (2 * Math.PI * k) / length)
    const shape = this.domain.map((n, axis) => (axis === this.axis ? n : 1))
    const [re, im] = [
      angles.map((angle) => center + (upper + lower) * Math.cos(angle)),
      angles.map((angle) => (upper - lower) * Math.sin(angle)),
    ]
    return circulantSpectrum(this.domain, new Vec(shape, re, im))
  }
  override get abilities(): Abilities {
    return { batch: true, onto: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const { outer, length, inner } = axisView([use.outer, ...this.domain, use.inner], this.axis + 1)
    const { center, first = 0, last = 0, periodic = false } = this.weights
    const [lower, upper] = use.adjoint
      ? [this.weights.upper, this.weights.lower]
      : [this.weights.lower, this.weights.upper]
    const job = { items: outer * length, cost: 6 * outer * length * inner }
    return (x, y) => {
      plan.callOnPlanes("stencil", job, x, (plane) => [
        length,
        inner,
        lower,
        center,
        upper,
        first,
        last,
        Number(periodic),
        Number(use.onto),
        x[plane],
        y[plane],
      ])
    }
  }
}
