import { analyze, type CholeskyPattern } from "../../runtime/matrix/cholesky-pattern.ts"
import { CholeskyFactor } from "../../runtime/matrix/cholesky.ts"
import { openPlan, type Plan, type Run, using } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { atom, type Formula } from "../core/formula.ts"
import { type Abilities, columnsOf, Operator } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"

/** The inverse of a sparse positive definite operator, held as its Cholesky factor. */
class CholeskyInverse extends Operator {
  readonly _tag = "cholesky"
  constructor(
    readonly of: Operator,
    private readonly pattern: CholeskyPattern,
    private readonly panels: Float64Array,
  ) {
    super(of.codomain, of.domain)
  }
  get parameters(): { of: Operator } {
    return { of: this.of }
  }
  formula(): Formula {
    return atom(`cholesky(${this.of})⁻¹`)
  }
  protected infer(): Partial<Structure> {
    return { positiveDefinite: true, real: this.pattern.size === columnsOf(this) }
  }
  override *invert(): Work<Operator> {
    return this.of
  }
  override get abilities(): Abilities {
    return { inPlace: true }
  }
  override *compile(plan: Plan): Work<Run> {
    const factor = plan.once(this, `factor ${plan.complex}`, () => {
      const restored = new CholeskyFactor(plan, this.pattern)
      restored.panels.set(this.panels)
      return restored
    })
    return (x, y) => factor.solve(x, y)
  }
}

/** Rounding leaves a pivot of about this size, relative to its diagonal entry, where a singular matrix has none. */
export const singularPivot = (size: number): number => Math.max(1e-12, 64 * size * Number.EPSILON)

/** The inverse of A from its Hermitian matrix, if that is positive definite and its factor fits. */
export function* choleskyInverse(
  A: Operator,
  M: Sparse.SparseMatrix,
  knownDefinite: boolean,
): Work<Operator | undefined> {
  const symmetric = M.im ? yield* Sparse.realForm(M) : M
  const pattern = yield* analyze(symmetric)
  if (!pattern) return undefined
  return yield* using(openPlan(false), function* (plan) {
    const factor = new CholeskyFactor(plan, pattern)
    const definite = yield* factor.factor(symmetric.re, knownDefinite ? 0 : singularPivot(pattern.size))
    return definite ? new CholeskyInverse(A, pattern, factor.panels.slice()) : undefined
  })
}
