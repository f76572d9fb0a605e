import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import { all, type Work } from "../../runtime/machine/work.ts"
import { multiply, padShape } from "../../vector/arithmetic.ts"
import { sizeOf } from "../../vector/shape.ts"
import { reshape } from "../../vector/vec.ts"
import { adjointOf } from "./adjoint.ts"
import { Combinator, flatten } from "../core/combinator.ts"
import { chain, deeper, sizesOf, stageOf } from "../core/compile.ts"
import { Diagonal, diagonalOf, diagonalValues } from "./diagonal.ts"
import { Binding, type Formula, infix } from "../core/formula.ts"
import { gram } from "./gram.ts"
import { Reshape } from "./identity.ts"
import { matrixOf, MAX_MATRIX_ENTRIES } from "../core/matrix.ts"
import {
  type Abilities,
  checkOperands,
  type Inverter,
  type Multiplier,
  type Operator,
  type Stage,
  type Use,
} from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"
import { PROPERTIES, sharedBy, type Structure } from "../core/structure.ts"
import { isZero, Zero } from "./zero.ts"
import { sealed } from "../core/sealed.ts"

class Kronecker extends Combinator {
  readonly _tag = "kron"
  constructor(parts: ReadonlyArray<Operator>) {
    super(
      parts,
      parts.flatMap((part) => part.domain),
      parts.flatMap((part) => part.codomain),
    )
  }
  formula(): Formula {
    return infix(
      this.parts.map((part) => part.formula()),
      " ⊗ ",
      Binding.kron,
    )
  }
  protected infer(): Partial<Structure> {
    return sharedBy(this.parts, PROPERTIES)
  }
  override rewrite(): Operator {
    const parts = flatten("kron", this.parts.map(simplify))
    if (parts.some(isZero)) return new Zero(this.domain, this.codomain)
    if (parts.every((part) => part instanceof Reshape)) return new Reshape(this.domain, this.codomain)
    if (!parts.every(diagonalValues)) return new Kronecker(parts)
    const values = parts.map((part) => {
      const own = diagonalValues(part)!
      return reshape(own, padShape(own.shape, part.domain.length))
    })
    return diagonalOf(
      values.reduce((outer, inner) => multiply(reshape(outer, [...outer.shape, ...inner.shape.map(() => 1)]), inner)),
      this.domain,
    )
  }
  override adjoint(): Operator {
    return new Kronecker(this.parts.map(adjointOf))
  }
  override gram(): Operator {
    return new Kronecker(this.parts.map(gram))
  }
  /** A diagonal that varies along the axes of one factor goes into that factor. */
  override sandwichFactors({ values }: Multiplier): ReadonlyArray<Operator> | undefined {
    let end = 0
    const shapes = this.parts.map(({ codomain }) => values.shape.slice(end, (end += codomain.length)))
    const k = shapes.findIndex((shape) => sizeOf(shape) === values.re.length)
    if (k < 0) return undefined
    const own = this.parts[k].sandwichFactors?.(
      new Diagonal("diag", reshape(values, shapes[k]), this.parts[k].codomain),
    )
    return own?.length === 1 ? [simplify(new Kronecker(this.parts.map(gram).with(k, own[0])))] : undefined
  }
  override *invert(inverseOf: Inverter): Work<Operator | undefined> {
    const inverses = yield* all(this.parts, inverseOf)
    return inverses && new Kronecker(inverses)
  }
  override *matrix(): Work<Sparse.SparseMatrix | undefined> {
    const matrices = yield* all(this.parts, matrixOf)
    if (!matrices || sizeOf(matrices.map((M) => M.indices.length)) > MAX_MATRIX_ENTRIES) return undefined
    let M = matrices[0]
    for (const next of matrices.slice(1)) M = yield* Sparse.kronecker(M, next)
    return M
  }
  override get abilities(): Abilities {
    return { batch: true }
  }
  /** Each factor acts along its own axes. Those that shrink the array go first. */
  override *compile(plan: Plan, use: Use): Work<Run> {
    const sizes = this.parts.map((part) => sizesOf(part, use))
    const current = sizes.map(([before]) => before)
    const acting = this.parts.flatMap((part, k) => (part instanceof Reshape ? [] : [k]))
    const stages: Array<Stage> = []
    for (const k of acting.sort((a, b) => sizes[a][1] / sizes[a][0] - sizes[b][1] / sizes[b][0])) {
      const along = deeper(use, {
        outer: use.outer * sizeOf(current.slice(0, k)),
        inner: sizeOf(current.slice(k + 1)) * use.inner,
      })
      current[k] = sizes[k][1]
      stages.push(yield* stageOf(plan, this.parts[k], along, sizeOf(current)))
    }
    return chain(plan, use, stages)
  }
}

/**
 * The Kronecker product in NumPy's order. Shapes concatenate, and each operator acts on its own axes.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.kron(Op.identity([2]), Op.fourier([8])).domain) // => [ 2, 8 ]
 * ```
 */
export const kron = (...operators: ReadonlyArray<Operator>): Operator => {
  const parts = flatten("kron", checkOperands("Op.kron", operators))
  return parts.length > 1 ? sealed(new Kronecker(parts)) : parts[0]
}
