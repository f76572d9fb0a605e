import { type Shape, sizeOf } from "../../vector/shape.ts"
import { adjoint } from "../algebra/adjoint.ts"
import { compose } from "../algebra/compose.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { fourier } from "./fourier.ts"
import { kron } from "../algebra/kron.ts"
import { Operator } from "../core/operator.ts"
import { scale } from "../algebra/scale.ts"
import { sparse } from "./sparse.ts"
import type { Structure } from "../core/structure.ts"

/** The sine transform of one axis is i times the Fourier transform, restricted to odd signals of period 2n + 2. */
const sineOfAxis = (n: number): Operator => {
  const period = 2 * n + 2
  const columns = Array.from({ length: 2 * n }, (_, k) => k % n)
  const rows = columns.map((column, k) => (k < n ? column + 1 : period - 1 - column))
  const odd = sparse({
    shape: [period, n],
    rows,
    columns,
    values: columns.map((_, k) => (k < n ? Math.SQRT1_2 : -Math.SQRT1_2)),
  })
  return scale(compose(adjoint(odd), fourier([period], { centered: false }), odd), { re: 0, im: 1 })
}

/** The orthonormal sine transform of type I along every axis, which is its own inverse. */
export class Sine extends Operator {
  readonly _tag = "sine"
  constructor(shape: Shape) {
    super(shape, shape)
  }
  get parameters(): { shape: Shape } {
    return { shape: this.domain }
  }
  formula(): Formula {
    return leaf("sine", this.domain)
  }
  protected infer(): Partial<Structure> {
    return { real: true, unitary: true, hermitian: true, diagonal: sizeOf(this.domain) === 1 }
  }
  override expansion(): Operator {
    return kron(...this.domain.map(sineOfAxis))
  }
}
