/**
 * IRLS.
 *
 * Objective: any. System: at each outer step, the quadratic problem with τR = Σ τFᴴDF, by GCGME or GCGLS.
 * By default the objective never rises. For p < 1 the result is a local minimum.
 * Reference: de Leeuw den Bouter, van Gijzen and Remis, SN Applied Sciences 1:1736, 2019.
 */
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { commutesWithConstraints, requireCommuting, requireSubspace } from "../problem/applicability.ts"
import { MissingInverseError, UnsupportedError } from "../problem/errors.ts"
import { gcgls } from "../krylov/gcgls.ts"
import { gcgme } from "../krylov/gcgme.ts"
import { dualSolve, type InnerSolve, primalSolve } from "./inner-solve.ts"
import type { Method } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import { type IrlsOptions, REWEIGHTING_KEYS } from "../problem/options.ts"
import { isConvex } from "../proximal/proximal.ts"
import { reweightedInverse } from "./reweighted-inverse.ts"
import { ReweightedPenalty } from "./reweighted-penalty.ts"
import { reweight } from "./reweighting.ts"
import { inOneStep } from "./single-step.ts"

/** A Cholesky factor of a 2-D grid has up to about this many entries for each unknown; that of a 3-D grid has far more. */
const AFFORDABLE_FILL = 48

function* innerSolve(
  model: Model,
  penalty: ReweightedPenalty,
  x: Buffer,
  options: IrlsOptions & { readonly tolerance: number },
): Work<InnerSolve> {
  const { preconditioner, innerIterations, x0, tolerance } = options
  const operators = [...model.terms.map((term) => term.F), ...(model.R ? [model.R] : [])]
  const inner =
    options.inner ??
    (!(yield* model.weighable())
      ? "gcgme"
      : preconditioner || !commutesWithConstraints(model, operators)
        ? "gcgls"
        : undefined)
  if (inner !== "gcgls") {
    requireCommuting(model, "irls over gcgme", operators)
    penalty.update(
      undefined,
      penalty.terms.map(() => ({ inside: 0, outside: 0 })),
    )
    // Factoring pays only without convexity, where the exact R⁻¹ finds better minima.
    const inverse = yield* reweightedInverse(
      model,
      penalty.terms,
      inner ? Infinity : isConvex(model) ? 0 : AFFORDABLE_FILL * model.columns,
    )
    if (inverse) return yield* dualSolve(model, penalty, inverse, x0 && x, tolerance)
    if (inner) {
      throw new MissingInverseError({
        message: `irls over gcgme needs the inverse of FᴴDF, which has none for ${operators.join(" and ")}: F must be invertible, or sparse and injective. Use inner: "gcgls" with a positive definite C.`,
      })
    }
  }
  yield* model.requirePrecision("irls over gcgls")
  return yield* primalSolve(
    model,
    penalty,
    x,
    preconditioner ?? (innerIterations === undefined ? "pseudoDiagonal" : "none"),
  )
}

export const irls: Method = {
  options: [...REWEIGHTING_KEYS, "inner", "schedule", "preconditioner"],
  stopsOn: "objective",
  maxIterations: 300,
  *begin(model, options) {
    requireSubspace(model, "irls")
    if (options.inner === "gcgme" && options.preconditioner) {
      throw new UnsupportedError({
        message: 'A preconditioner applies to inner: "gcgls" only. Leave it out, or change inner.',
      })
    }
    if (model.terms.length === 0)
      return yield* inOneStep(options.inner === "gcgme" || !(yield* model.weighable()) ? gcgme : gcgls, model, options)
    const [penalty, x] = [yield* ReweightedPenalty.of(model), model.startAt(options.x0)]
    return yield* reweight(
      model,
      { penalty, x, inner: yield* innerSolve(model, penalty, x, options), epsilonInside: false },
      options,
    )
  },
}
