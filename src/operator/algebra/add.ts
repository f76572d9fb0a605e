import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import { all, each, type Work } from "../../runtime/machine/work.ts"
import { abs, add as addEntries } from "../../vector/arithmetic.ts"
import { Vec } from "../../vector/vec.ts"
import { adjointOf } from "./adjoint.ts"
import { Combinator, flatten } from "../core/combinator.ts"
import { compilePart } from "../core/compile.ts"
import { diagonalOf, diagonalValues } from "./diagonal.ts"
import { Binding, type Formula, infix } from "../core/formula.ts"
import { matrixOf } from "../core/matrix.ts"
import { type Abilities, checkMeets, checkOperands, type Operator, type Spectrum, type Use } from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"
import { sharedSpectrum } from "./spectrum.ts"
import { sharedBy, type Structure } from "../core/structure.ts"
import { isZero, Zero } from "./zero.ts"
import { sealed } from "../core/sealed.ts"

/** Eigenvalues that cancel to within rounding become 0, or the noise that is left would pass for invertible. */
const addValues = (a: Vec, b: Vec): Vec => {
  const sum = addEntries(a, b)
  const [sizes, terms] = [abs(sum).re, addEntries(abs(a), abs(b)).re]
  const kept = (value: number, i: number): number => (sizes[i] / terms[i] <= 2 * Number.EPSILON ? 0 : value)
  return new Vec(sum.shape, sum.re.map(kept), sum.im?.map(kept))
}

export class Sum extends Combinator {
  readonly _tag = "add"
  constructor(parts: ReadonlyArray<Operator>) {
    super(parts, parts[0].domain, parts[0].codomain)
  }
  formula(): Formula {
    return infix(
      this.parts.map((part) => part.formula()),
      " + ",
      Binding.sum,
    )
  }
  protected infer(): Partial<Structure> {
    const shared = sharedBy(this.parts, ["hermitian", "positiveSemidefinite", "diagonal", "real"])
    return {
      ...shared,
      positiveDefinite: shared.positiveSemidefinite && this.parts.some((part) => part.structure.positiveDefinite),
    }
  }
  override rewrite(): Operator {
    const parts = flatten("add", this.parts.map(simplify))
    const diagonals = parts.flatMap((part) => diagonalValues(part) ?? [])
    const fused = diagonals.length ? [diagonalOf(diagonals.reduce(addValues), this.domain)] : []
    const terms = [...fused, ...parts.filter((part) => !diagonalValues(part))].filter((term) => !isZero(term))
    return terms.length > 1 ? new Sum(terms) : (terms[0] ?? new Zero(this.domain, this.codomain))
  }
  override adjoint(): Operator {
    return new Sum(this.parts.map(adjointOf))
  }
  override *matrix(): Work<Sparse.SparseMatrix | undefined> {
    const terms = yield* all(this.parts, matrixOf)
    return terms && (yield* Sparse.sum(terms))
  }
  override spectrum(): Spectrum | undefined {
    return sharedSpectrum(this.parts, addValues)
  }
  override get abilities(): Abilities {
    return { batch: true, onto: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    // The first term writes directly, so it should be one that would need a temporary otherwise.
    const inTurn = this.parts.toSorted((A, B) => Number(A.abilities.onto ?? false) - Number(B.abilities.onto ?? false))
    const runs = yield* each(inTurn, (part, k) => compilePart(plan, part, { ...use, onto: use.onto || k > 0 }))
    return (x, y) => runs.forEach((run) => run(x, y))
  }
}

/**
 * The sum A + B + …
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.add(Op.identity([2]), Op.diag(Vec.real([1, 2])))
 * console.log(Op.apply(A, Vec.real([1, 1]))) // => Vec[2] real (2, 3)
 * ```
 */
export const add = (...operators: ReadonlyArray<Operator>): Operator => {
  checkOperands("Op.add", operators).reduce((A, B) => {
    checkMeets("Op.add", "equal shapes", A, "domain", B, "domain")
    return checkMeets("Op.add", "equal shapes", A, "codomain", B, "codomain")
  })
  const parts = flatten("add", operators).filter((part) => !isZero(part))
  return parts.length > 1 ? sealed(new Sum(parts)) : (parts[0] ?? operators[0])
}
