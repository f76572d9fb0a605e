import * as check from "../../vector/check.ts"
import { checkShape, type Shape, sizeOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { Product } from "../algebra/compose.ts"
import { diagonalOf } from "../algebra/diagonal.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { Reshape } from "../algebra/identity.ts"
import { columnsOf, Operator } from "../core/operator.ts"
import { Sparse } from "./sparse.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

class Select extends Operator {
  readonly _tag = "select"
  readonly #indices: Int32Array
  constructor(shape: Shape, indices: Int32Array) {
    super(shape, [indices.length])
    this.#indices = indices
  }
  get parameters(): { shape: Shape; indices: Int32Array } {
    return { shape: this.domain, indices: this.#indices }
  }
  formula(): Formula {
    return leaf("select", this.domain, String(this.#indices.length))
  }
  protected infer(): Partial<Structure> {
    const sorted = this.#indices.toSorted()
    const distinct = sorted.reduce((count, index, k) => count + Number(index !== sorted[k - 1]), 0)
    return { real: true, coisometry: distinct === sorted.length, injective: distinct === columnsOf(this) }
  }
  override gram(): Operator {
    const counts = allocate(columnsOf(this))
    for (const index of this.#indices) counts[index]++
    return diagonalOf(new Vec(this.domain, counts), this.domain)
  }
  override expansion(): Operator {
    const [count, size] = [this.#indices.length, columnsOf(this)]
    const values = new Vec([count], allocate(count).fill(1))
    const gather = new Sparse({
      shape: [count, size],
      rows: this.#indices.map((_, k) => k),
      columns: this.#indices,
      values,
    })
    return new Product([gather, new Reshape(this.domain, [size])])
  }
}

/**
 * Gathers the entries at the given row-major indices, which may repeat, into a flat vector.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.select([3], [2, 0])
 * console.log(Op.apply(A, Vec.real([4, 5, 6]))) // => Vec[2] real (6, 4)
 * ```
 */
export const select = (shape: Shape, flatIndices: ArrayLike<number>): Operator => {
  const indices = check.indices("Op.select: indices", flatIndices, sizeOf(checkShape("Op.select", shape)))
  check.integer("Op.select: the number of indices", indices.length, 1)
  return sealed(new Select(shape, indices))
}
