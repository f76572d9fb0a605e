import * as check from "../../vector/check.ts"
import { checkAxes, checkShape, type Shape } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { compose } from "../algebra/compose.ts"
import { dense } from "../algebra/dense.ts"
import { identity } from "../algebra/identity.ts"
import { kron } from "../algebra/kron.ts"
import { axesDetail, type Formula, leaf } from "../core/formula.ts"
import { Operator } from "../core/operator.ts"
import { sealed } from "../core/sealed.ts"
import type { Structure } from "../core/structure.ts"
import { fourier } from "./fourier.ts"
import { select } from "./select.ts"
import { sparse } from "./sparse.ts"

export interface DctOptions {
  /** The axes to transform; all by default. */
  readonly axes?: ReadonlyArray<number>
}

/** Up to this length, as in a patch, the matrix is faster than three passes and a complex FFT. */
const SHORT = 16

const asMatrix = (n: number): Operator =>
  dense(
    new Vec(
      [n, n],
      allocate(n * n).map((_, at) => {
        const [k, j] = [Math.floor(at / n), at % n]
        return Math.sqrt((k ? 2 : 1) / n) * Math.cos((Math.PI * ((k * (2 * j + 1)) % (4 * n))) / (2 * n))
      }),
    ),
  )

/** Makhoul's method: the FFT of the even entries followed by the odd ones in reverse, with each frequency joined to its negative. */
const byFft = (n: number): Operator => {
  const order = Array.from({ length: n }, (_, j) => (2 * j < n ? 2 * j : 2 * (n - j) - 1))
  const rows = Array.from({ length: 2 * n }, (_, at) => at >> 1)
  const signed = rows.map((k, at) => (at % 2 ? -k : k))
  const part = (wave: (angle: number) => number): Float64Array =>
    Float64Array.from(signed, (k) => (k ? Math.SQRT1_2 : 0.5) * wave((-Math.PI * k) / (2 * n)))
  const joined = sparse({
    shape: [n, n],
    rows,
    columns: signed.map((k) => (k + n) % n),
    values: new Vec([2 * n], part(Math.cos), part(Math.sin)),
  })
  return compose(joined, fourier([n], { centered: false }), select([n], order))
}

class Dct extends Operator {
  readonly _tag = "dct"
  constructor(
    shape: Shape,
    readonly axes: ReadonlyArray<number>,
  ) {
    super(shape, shape)
  }
  get parameters(): { shape: Shape } & DctOptions {
    return { shape: this.domain, axes: this.axes }
  }
  formula(): Formula {
    return leaf("dct", this.domain, axesDetail(this.axes, this.domain))
  }
  protected infer(): Partial<Structure> {
    return { real: true, unitary: true }
  }
  override expansion(): Operator {
    const alongAxis = (n: number, axis: number): Operator =>
      n === 1 || !this.axes.includes(axis) ? identity([n]) : n <= SHORT ? asMatrix(n) : byFft(n)
    return this.domain.length ? kron(...this.domain.map(alongAxis)) : identity([])
  }
}

/**
 * The orthonormal cosine transform of type II. Its adjoint is its inverse.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const coefficients = Op.apply(Op.dct([4]), Vec.real([1, 1, 1, 1]))
 * console.log(Vec.toArrays(coefficients).re[0]) // => 2
 * ```
 */
export const dct = (shape: Shape, options: DctOptions = {}): Operator =>
  sealed(
    new Dct(shape, checkAxes("Op.dct", checkShape("Op.dct", shape), check.knownKeys("Op.dct", options, ["axes"]).axes)),
  )
