import { dual } from "effect/Function"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import { all, type Work } from "../../runtime/machine/work.ts"
import { multiply, scalar } from "../../vector/arithmetic.ts"
import { equals as sameVec, type Vec } from "../../vector/vec.ts"
import { adjointOf, areAdjoint } from "./adjoint.ts"
import { Combinator, flatten } from "../core/combinator.ts"
import { chain, deeper, sizesOf, stageOf } from "../core/compile.ts"
import { Diagonal, diagonalOf, diagonalValues } from "./diagonal.ts"
import { Binding, type Formula, infix } from "../core/formula.ts"
import { fusedStages, fuseEnd } from "./fusion.ts"
import { isIdentity, Reshape } from "./identity.ts"
import { matrixOf, MAX_MATRIX_ENTRIES } from "../core/matrix.ts"
import {
  type Abilities,
  checkMeets,
  checkOperands,
  checkOperator,
  columnsOf,
  type Inverter,
  type Operator,
  rowsOf,
  type Spectrum,
  type Stage,
  type Use,
} from "../core/operator.ts"
import { Scaled } from "./scale.ts"
import { simplify } from "../core/simplify.ts"
import { sandwichSpectrum, sharedSpectrum } from "./spectrum.ts"
import { MULTIPLICATIVE, sharedBy, type Structure } from "../core/structure.ts"
import { isZero, Zero } from "./zero.ts"
import { sealed } from "../core/sealed.ts"

/** Factors in reading order: the last one acts first. */
export class Product extends Combinator {
  readonly _tag = "compose"
  constructor(parts: ReadonlyArray<Operator>) {
    super(parts, parts.at(-1)!.domain, parts[0].codomain)
  }
  formula(): Formula {
    return infix(
      this.parts.map((part) => part.formula()),
      " · ",
      Binding.product,
    )
  }
  protected infer(): Partial<Structure> {
    const { parts } = this
    const inherited = sharedBy(parts, MULTIPLICATIVE)
    // Bᴴ·M·B is as Hermitian and as positive as M, and definite if B is injective too.
    const inner = parts.slice(Math.ceil(parts.length / 2))
    if (!inner.every((part, k) => areAdjoint(parts[inner.length - 1 - k], part))) return inherited
    const middle = parts.length % 2 ? [parts[inner.length]] : []
    const congruent = sharedBy(middle, ["hermitian", "positiveSemidefinite", "positiveDefinite"])
    return {
      ...inherited,
      ...congruent,
      positiveDefinite: congruent.positiveDefinite && inner.every((part) => part.structure.injective),
    }
  }
  override rewrite(): Operator {
    return productOf(this.parts.map(simplify))
  }
  override adjoint(): Operator {
    return new Product(this.parts.map(adjointOf).reverse())
  }
  override *invert(inverseOf: Inverter): Work<Operator | undefined> {
    if (this.parts.some((part) => rowsOf(part) !== columnsOf(part))) return undefined
    const inverses = yield* all(this.parts, inverseOf)
    return inverses && new Product(inverses.reverse())
  }
  override *matrix(): Work<Sparse.SparseMatrix | undefined> {
    const matrices = yield* all(this.parts, matrixOf)
    let M = matrices?.pop()
    for (const left of matrices?.reverse() ?? []) {
      const cost = Sparse.productCost(left, M!)
      if (cost > 10 * MAX_MATRIX_ENTRIES || Math.min(cost, left.rows * M!.columns) > MAX_MATRIX_ENTRIES)
        return undefined
      M = yield* Sparse.product(left, M!)
    }
    return M
  }
  override spectrum(): Spectrum | undefined {
    return sharedSpectrum(this.parts, multiply) ?? sandwichSpectrum(this.parts, compose)
  }
  override get abilities(): Abilities {
    return { batch: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const acting = this.parts.filter((part) => !(part instanceof Reshape))
    const groups: Array<ReadonlyArray<Stage>> = []
    for (let at = 0; at < acting.length;) {
      const fused = yield* fusedStages(plan, use, acting.slice(at))
      groups.push(fused?.stages ?? [yield* stageOf(plan, acting[at], deeper(use), sizesOf(acting[at], use)[1])])
      at += fused?.count ?? 1
    }
    return chain(plan, use, (use.adjoint ? groups : groups.reverse()).flat())
  }
}

/** The simplified product of simplified operators and a number. Numbers end up in a diagonal if there is one. */
export const productOf = (parts: ReadonlyArray<Operator>, factor: Vec = scalar(1)): Operator => {
  const [domain, codomain] = [parts.at(-1)!.domain, parts[0].codomain]
  const factors: Array<Operator> = []
  const push = (A: Operator): void => {
    if (A instanceof Product) return A.parts.forEach(push)
    if (A instanceof Scaled) {
      factor = multiply(factor, A.factor)
      return push(A.of)
    }
    const values = diagonalValues(A)
    if (values?.re.length === 1) factor = multiply(factor, scalar({ re: values.re[0], im: values.im?.[0] ?? 0 }))
    else {
      factors.push(A)
      const fused = fuseEnd(factors)
      if (!fused) return
      factors.length -= fused.count
      fused.result.forEach(push)
    }
  }
  parts.forEach(push)

  factor = scalar({ re: factor.re[0], im: factor.im?.[0] ?? 0 })
  if (factors.some(isZero) || sameVec(factor, scalar(0))) return new Zero(domain, codomain)
  if (factors.length === 0) return diagonalOf(factor, domain)
  const joined = (list: ReadonlyArray<Operator>): Operator => (list.length === 1 ? list[0] : new Product(list))
  if (sameVec(factor, scalar(1))) return joined(factors)
  // Only the middle diagonal may take it, or Bᴴ·M·B would no longer be recognized.
  const at = factors.length >> 1
  const middle = factors[at]
  if (!(middle instanceof Diagonal) || factors.length % 2 === 0) return new Scaled(joined(factors), factor)
  return joined(factors.with(at, diagonalOf(multiply(middle.values, factor), middle.domain)))
}

/**
 * The product A·B·…, in which the last operator acts first.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.compose(Op.fourier([4]), Op.laplacian([4]))) // => fourier[4] · laplacian[4]
 * ```
 */
export const compose = (...operators: ReadonlyArray<Operator>): Operator => {
  checkOperands("Op.compose", operators).reduce((A, B) =>
    checkMeets("Op.compose", "each domain to be the next codomain", A, "domain", B, "codomain"),
  )
  const parts = flatten("compose", operators).filter((part) => !isIdentity(part))
  return parts.length > 1 ? sealed(new Product(parts)) : (parts[0] ?? operators[0])
}

/**
 * B·A: first A, and then B. In a pipe, `andThen(B)`.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.laplacian([4]).pipe(Op.andThen(Op.fourier([4])))) // => fourier[4] · laplacian[4]
 * ```
 */
export const andThen: {
  (B: Operator): (A: Operator) => Operator
  (A: Operator, B: Operator): Operator
} = /* @__PURE__ */ dual(2, (A: Operator, B: Operator) =>
  compose(checkOperator("Op.andThen: the second operator", B), checkOperator("Op.andThen: the first operator", A)),
)
