import { entrywise, type Plan, type Run } from "../runtime/plan.ts"
import * as Sparse from "../runtime/sparse-matrix.ts"
import type { Work } from "../runtime/work.ts"
import { ShapeError } from "../vector/errors.ts"
import { checkShape, showShape } from "../vector/shape.ts"
import { allocate, checkFinite, Vec } from "../vector/vec.ts"
import { diagonalOf } from "./diagonal.ts"
import { type Formula, leaf } from "./formula.ts"
import { columnsOf, Operator, rowsOf, type Use } from "./operator.ts"
import type { Structure } from "./structure.ts"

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
    const { re, im } = this.maps
    const power = allocate(columnsOf(this))
    for (let i = 0; i < re.length; i++) power[i % power.length] += re[i] ** 2 + (im ? im[i] ** 2 : 0)
    return diagonalOf(new Vec(this.domain, power), this.domain)
  }
  override matrix(): Work<Sparse.SparseMatrix> {
    const { re, im } = this.maps
    const size = columnsOf(this)
    return Sparse.build(re.length, size, (row, emit) => emit(row % size, re[row], im ? im[row] : 0))
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const [maps, size, count] = [plan.constant(this.maps), columnsOf(this), this.codomain[0]]
    const job = { ...entrywise(size), cost: 10 * rowsOf(this) }
    return (x, y) => plan.call("fan", job, size, count, Number(use.adjoint), maps.re, maps.im, x.re, x.im, y.re, y.im)
  }
}

/** Multiplies an image by each of several maps, shaped [coils, …image]. */
export const coils = (maps: Vec): Operator => {
  if (checkShape("Mri.coils", checkFinite("Mri.coils: the maps", maps).shape).length >= 2) return new Coils(maps)
  throw new ShapeError({ message: `Mri.coils: the maps must be shaped [coils, …image], not ${showShape(maps.shape)}.` })
}
