import * as blas from "../../runtime/machine/blas.ts"
import { blocksOf, type Plan, type Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { coilFilter } from "../../runtime/transform/coil-filter.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, showShape } from "../../vector/shape.ts"
import { allocate, checkFinite, reshape, Vec } from "../../vector/vec.ts"
import { diagonalOf } from "../algebra/diagonal.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { columnsOf, Operator, rowsOf, type Stage, type Use } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"
import { planeFilterOf } from "./plane-filter.ts"

/** The squared magnitudes of an array shaped [coils, …], summed over the coils. */
export const powerOverCoils = ({ shape: [count], re, im }: Vec): Float64Array => {
  const power = allocate(re.length / count)
  for (let first = 0; first < re.length; first += power.length)
    for (let k = 0, i = first; k < power.length; k++, i++) power[k] += re[i] * re[i] + (im ? im[i] * im[i] : 0)
  return power
}

/** A stack of diagonals, in one pass over memory. */
export class Coils extends Operator {
  readonly _tag = "coils"
  constructor(readonly maps: Vec) {
    super(maps.shape.slice(1), maps.shape)
  }
  get parameters(): { maps: Vec } {
    return { maps: this.maps }
  }
  formula(): Formula {
    return leaf("coils", this.codomain)
  }
  protected infer(): Partial<Structure> {
    return { real: !this.maps.im }
  }
  override gram(): Operator {
    return diagonalOf(new Vec(this.domain, powerOverCoils(this.maps)), this.domain)
  }
  override matrix(): Work<Sparse.SparseMatrix> {
    const { re, im } = this.maps
    const size = columnsOf(this)
    return Sparse.build(re.length, size, (row, emit) => emit(row % size, re[row], im ? im[row] : 0))
  }
  /** The heart of AᴴA for a scan with several coils. */
  override *enclosing(plan: Plan, use: Use, middle: ReadonlyArray<Operator>): Work<Stage | undefined> {
    const { maps } = this
    const suits = plan.complex && maps.im && use.outer * use.inner === 1
    const filter = suits && (yield* planeFilterOf(maps.shape, middle))
    if (!filter) return undefined
    const run = coilFilter(plan, reshape(maps, maps.shape.slice(0, filter.grid.length + 1)), filter)
    return { run, size: columnsOf(this), inPlace: false }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const [maps, size, count] = [plan.constant(this.maps), columnsOf(this), this.codomain[0]]
    const [blocks, cost] = [blocksOf(size), 10 * rowsOf(this)]
    if (!use.adjoint)
      return (x, y) =>
        plan.call("fanOut", { items: count * blocks, cost }, size, maps.re, maps.im, x.re, x.im, y.re, y.im)
    const halves = plan.vector(2 * size)
    const [first, second] = [0, size].map((offset) => plan.part(halves, offset, size))
    return (x, y) => {
      plan.call(
        "fanIn",
        { items: 2 * blocks, cost },
        size,
        count,
        maps.re,
        maps.im,
        x.re,
        x.im,
        first.re,
        first.im,
        size * plan.entryBytes,
      )
      blas.combine(plan, y, 1, first, 1, second)
    }
  }
}

/** Multiplies an image by each of several maps, shaped [coils, …image]. */
export const coils = (maps: Vec): Operator => {
  if (checkShape("Mri.coils", checkFinite("Mri.coils: the maps", maps).shape).length >= 2)
    return sealed(new Coils(maps))
  throw new ShapeError({
    message: `Mri.coils: the maps must be shaped [coils, …image], not ${showShape(maps.shape)}.`,
    found: maps.shape,
  })
}
