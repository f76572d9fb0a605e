import { add as addValues } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { checkShape, type Shape } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import { add } from "../algebra/add.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { Operator, type Spectrum, type Traits } from "../core/operator.ts"
import { Sine } from "./sine.ts"
import { Stencil } from "./stencil.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

class Laplacian extends Operator {
  readonly _tag = "laplacian"
  get parameters(): { shape: Shape } {
    return { shape: this.domain }
  }
  formula(): Formula {
    return leaf("laplacian", this.domain)
  }
  override get traits(): Traits {
    return { shiftInvariant: true }
  }
  protected infer(): Partial<Structure> {
    return { real: true, positiveDefinite: true }
  }
  override spectrum(): Spectrum {
    const ofAxis = (n: number, axis: number): Vec =>
      new Vec(
        this.domain.map((_, other) => (other === axis ? n : 1)),
        new Float64Array(n).map((_, k) => 4 * Math.sin((Math.PI * (k + 1)) / (2 * n + 2)) ** 2),
      )
    return { basis: new Sine(this.domain), values: this.domain.map(ofAxis).reduce(addValues) }
  }
  override expansion(): Operator {
    return add(
      ...this.domain.map(
        (_, axis) => new Stencil(this.domain, axis, { lower: -1, center: 2, upper: -1 }, { positiveDefinite: true }),
      ),
    )
  }
}

/**
 * The positive definite Dirichlet Laplacian: the sum over the axes of tridiag(−1, 2, −1).
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.laplacian([3])
 * console.log(Op.apply(A, Vec.real([0, 1, 0]))) // => Vec[3] real (-1, 2, -1)
 * ```
 */
export const laplacian = (shape: Shape): Operator => {
  check.integer("Op.laplacian: the number of axes", checkShape("Op.laplacian", shape).length, 1)
  return sealed(new Laplacian(shape, shape))
}
