/** Operators on a stack of arrays of one shape, which is how a solver holds x together with hidden unknowns. */
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import { broadcast, padShape, scalar } from "../../vector/arithmetic.ts"
import { alongAxis, concatenate } from "../../vector/axes.ts"
import { type Shape, sizeOf } from "../../vector/shape.ts"
import { reshape, type Vec, zeros } from "../../vector/vec.ts"
import { diagonalOf } from "../algebra/diagonal.ts"
import { type Formula, leaf } from "../core/formula.ts"
import {
  type Abilities,
  columnsOf,
  type Multiplier,
  Operator,
  rowsOf,
  type Traits,
  type Use,
} from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import type { Stencil } from "./stencil.ts"

/** Takes the first array of the stack. */
export class Leading extends Operator {
  readonly _tag = "leading"
  constructor(count: number, shape: Shape) {
    super([count, ...shape], shape)
  }
  get parameters(): { shape: Shape } {
    return { shape: this.domain }
  }
  formula(): Formula {
    return leaf("leading", this.domain)
  }
  protected infer(): Partial<Structure> {
    return { real: true, coisometry: true }
  }
  override get traits(): Traits {
    return { shiftInvariant: false }
  }
  /** Values that broadcast to the first array, and zeros for the others. */
  override diagonalBound(values: Vec): Vec {
    const own = padShape(values.shape, this.codomain.length)
    return concatenate([reshape(broadcast(values, own), [1, ...own]), zeros([this.domain[0] - 1, ...own])], 0)
  }
  override gram(): Operator {
    return diagonalOf(this.diagonalBound(scalar(1)), this.domain)
  }
  override sandwichFactors({ values }: Multiplier): ReadonlyArray<Operator> {
    return [diagonalOf(this.diagonalBound(values), this.domain)]
  }
  override matrix(): Work<Sparse.SparseMatrix> {
    return Sparse.build(rowsOf(this), columnsOf(this), (row, emit) => emit(row, 1, 0))
  }
  override *compile(plan: Plan, { adjoint }: Use): Work<Run> {
    const size = rowsOf(this)
    return (x, y) => {
      blas.copy(plan, plan.part(y, 0, size), plan.part(x, 0, size))
      if (adjoint) blas.fill(plan, plan.part(y, size, y.length - size), 0)
    }
  }
}

export interface StencilBlock {
  readonly row: number
  readonly column: number
  readonly stencil: Stencil
}

/** Bounds the sum of magnitudes in any row or column of a stencil whose ends only cancel its center. */
const reachOf = ({ weights: { lower, center, upper } }: Stencil): number =>
  Math.abs(lower) + Math.abs(center) + Math.abs(upper)

/** A sparse block matrix of stencils, from one stack to another. */
export class StencilBlocks extends Operator {
  readonly _tag = "stencilBlocks"
  constructor(
    rows: number,
    columns: number,
    private readonly shape: Shape,
    private readonly blocks: ReadonlyArray<StencilBlock>,
  ) {
    super([columns, ...shape], [rows, ...shape])
  }
  get parameters(): { blocks: ReadonlyArray<StencilBlock> } {
    return { blocks: this.blocks }
  }
  formula(): Formula {
    return leaf("stencils", this.domain)
  }
  protected infer(): Partial<Structure> {
    return { real: true }
  }
  override get traits(): Traits {
    return { shiftInvariant: false }
  }
  /** The row sums of |A|ᵀ|A|, as Pock and Chambolle take them. */
  override diagonalBound(weights: Vec): Vec | undefined {
    if (weights.re.length > 1) return undefined
    const [ofRows, bounds] = [new Float64Array(this.codomain[0]), new Float64Array(this.domain[0])]
    for (const { row, stencil } of this.blocks) ofRows[row] += weights.re[0] * reachOf(stencil)
    for (const { row, column, stencil } of this.blocks) bounds[column] += reachOf(stencil) * ofRows[row]
    return alongAxis(bounds, 0, this.domain.length)
  }
  override *matrix(): Work<Sparse.SparseMatrix> {
    const [size, matrices] = [sizeOf(this.shape), yield* each(this.blocks, ({ stencil }) => stencil.matrix())]
    return yield* Sparse.build(rowsOf(this), columnsOf(this), (at, emit) =>
      this.blocks.forEach(({ row, column }, k) => {
        if (row === Math.floor(at / size)) Sparse.emitRow(matrices[k], at % size, emit, 1, 0, column * size)
      }),
    )
  }
  override get abilities(): Abilities {
    return { onto: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const size = sizeOf(this.shape)
    const at = (stack: Buffer, index: number): Buffer => plan.part(stack, index * size, size)
    const unwritten = new Set(Array(use.onto ? 0 : (use.adjoint ? this.domain : this.codomain)[0]).keys())
    const runs = yield* each(this.blocks, function* ({ row, column, stencil }) {
      const [from, to] = use.adjoint ? [row, column] : [column, row]
      const run = yield* stencil.compile(plan, { ...use, onto: !unwritten.delete(to) })
      return (x: Buffer, y: Buffer) => run(at(x, from), at(y, to))
    })
    return (x, y) => {
      for (const index of unwritten) blas.fill(plan, at(y, index), 0)
      for (const run of runs) run(x, y)
    }
  }
}
