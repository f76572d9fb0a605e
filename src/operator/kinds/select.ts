import * as check from "../../vector/check.ts"
import { checkShape, type Shape, sizeOf } from "../../vector/shape.ts"
import { type Formula, leaf } from "../core/formula.ts"
import type { Operator } from "../core/operator.ts"
import { sealed } from "../core/sealed.ts"
import { Gathering } from "./gathering.ts"

class Select extends Gathering {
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
  protected sources(): Int32Array {
    return this.#indices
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
