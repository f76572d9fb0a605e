import { dual } from "effect/Function"
import { broadcastProduct } from "../../runtime/machine/broadcast-product.ts"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { conjugate, multiply, reciprocal, scalar, toComplex } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { type Complex, firstNonFinite, type Vec } from "../../vector/vec.ts"
import { adjointOf } from "./adjoint.ts"
import { compilePart, sizesOf } from "../core/compile.ts"
import { productOf } from "./compose.ts"
import { diagonalStructure } from "./diagonal.ts"
import * as Text from "../core/formula.ts"
import { matrixOf } from "../core/matrix.ts"
import { type Abilities, checkOperator, type Inverter, Operator, type Spectrum, type Use } from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"
import { complete, PROPERTIES, sharedBy, type Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

export class Scaled extends Operator {
  readonly _tag = "scale"
  constructor(
    readonly of: Operator,
    /** A vector without axes. */
    readonly factor: Vec,
  ) {
    super(of.domain, of.codomain)
  }
  get parameters(): { of: Operator; by: number | Complex } {
    const { re, im } = this.factor
    return { of: this.of, by: im ? { re: re[0], im: im[0] } : re[0] }
  }
  formula(): Text.Formula {
    return Text.infix([Text.scalar(toComplex(this.parameters.by)), this.of.formula()], " · ", Text.Binding.product)
  }
  protected infer(): Partial<Structure> {
    return sharedBy([this.of, { structure: complete(diagonalStructure(this.factor), [], []) }], PROPERTIES)
  }
  override rewrite(): Operator {
    return productOf([simplify(this.of)], this.factor)
  }
  override adjoint(): Operator {
    return new Scaled(adjointOf(this.of), conjugate(this.factor))
  }
  override *invert(inverseOf: Inverter): Work<Operator | undefined> {
    const factor = reciprocal(this.factor)
    const inverse = firstNonFinite(factor) < 0 ? yield* inverseOf(this.of) : undefined
    return inverse && new Scaled(inverse, factor)
  }
  override *matrix(): Work<Sparse.SparseMatrix | undefined> {
    const M = yield* matrixOf(this.of)
    const { re, im } = toComplex(this.parameters.by)
    return M && (yield* Sparse.build(M.rows, M.columns, (row, emit) => Sparse.emitRow(M, row, emit, re, im)))
  }
  override spectrum(): Spectrum | undefined {
    const spectrum = this.of.spectrum?.()
    return spectrum && { ...spectrum, values: multiply(spectrum.values, this.factor) }
  }
  override get abilities(): Abilities {
    return { batch: true, inPlace: this.of.abilities.inPlace }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const run = yield* compilePart(plan, this.of, use)
    const size = use.outer * sizesOf(this, use)[1] * use.inner
    const times = broadcastProduct(plan, plan.constant(this.factor), [1], [size], use.adjoint)
    return (x, y) => {
      run(x, y)
      times(y, y)
    }
  }
}

const scaled = (A: Operator, factor: number | Complex): Operator => {
  const { re, im } = toComplex(factor ?? NaN)
  return sealed(
    new Scaled(
      checkOperator("Op.scale: the operand", A),
      scalar({
        re: check.finite("Op.scale: the factor", re),
        im: check.finite("Op.scale: the factor's imaginary part", im),
      }),
    ),
  )
}

/**
 * A times a real or complex number. In a pipe, `scale(factor)`.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.scale(Op.fourier([4]), 2)) // => 2 · fourier[4]
 * console.log(Op.fourier([4]).pipe(Op.scale({ re: 0, im: 3 }))) // => 3i · fourier[4]
 * ```
 */
export const scale: {
  (factor: number | Complex): (A: Operator) => Operator
  (A: Operator, factor: number | Complex): Operator
} = /* @__PURE__ */ dual((given) => given.length !== 1 || given[0] instanceof Operator, scaled)
