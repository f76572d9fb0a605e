/** The linear system of ADMM, (H + Σ ρₖGₖ)x = c with Gₖ = FₖᴴFₖ, for weights ρ that change now and then. */
import { add } from "../../operator/algebra/add.ts"
import { compile } from "../../operator/core/compile.ts"
import { inverseOf } from "../../operator/algebra/inverse.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { scale } from "../../operator/algebra/scale.ts"
import { spectrumOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import type { Model } from "../problem/model.ts"
import type { SmoothPart } from "./smooth-part.ts"
import { exactSpectra, nearSpectra, spectralDivision } from "../precondition/eigenbasis.ts"
import { warmCg } from "../krylov/warm-cg.ts"

export interface AugmentedSystem {
  /** Whether a change of the weights costs a factorization. */
  readonly factored: boolean
  /** False if the system would be singular to rounding, and stays as it was. */
  reweigh(rhos: ReadonlyArray<number>): Work<boolean>
  /** Brings x to the solution or near it, and returns xᴴ(H + Σ ρG)x. */
  solve(c: Buffer, x: Buffer): Work<number>
}

/** Explicit matrices are factored up to this size. Beyond it, refactoring for each ρ costs more than CG. */
export const FACTORED_SIZE = 256
/**
 * CG starts from the last x, so its residual shrinks as ADMM converges. Halving it at each step is enough where the
 * preconditioner has H exactly. Otherwise the residual hides the error along weak directions, and must fall further.
 */
const REDUCTION = { exactHessian: 0.5, otherwise: 0.1 }

const direct = (plan: Plan, run: Run): AugmentedSystem["solve"] =>
  function* (c, x) {
    run(c, x)
    return blas.dot(plan, x, c)
  }

function* factored(
  { plan }: Model,
  H: Operator,
  grams: ReadonlyArray<Operator>,
  first: ReadonlyArray<number>,
): Work<AugmentedSystem | undefined> {
  let run: Run | undefined
  const factor = function* (rhos: ReadonlyArray<number>): Work<boolean> {
    const inverse = yield* inverseOf(add(H, ...grams.map((G, k) => scale(G, rhos[k]))))
    if (inverse) run = yield* compile(plan, inverse)
    return inverse !== undefined
  }
  if (!(yield* factor(first))) return undefined
  return { factored: true, reweigh: factor, solve: direct(plan, (c, x) => run!(c, x)) }
}

function* iterative(
  model: Model,
  smooth: SmoothPart,
  grams: ReadonlyArray<Operator>,
  maxSteps?: number,
): Work<AugmentedSystem> {
  const { plan, columns } = model
  const runs = yield* each(grams, (G) => compile(plan, G))
  const spectra = yield* nearSpectra(plan, [smooth.hessian, ...grams])
  const division = spectra.basis && (yield* spectralDivision(model, spectra, 1e-6))
  let weights: ReadonlyArray<number> = []
  const augmented: Run = (x, y) => {
    smooth.H(x, y)
    plan.borrow(columns, (Gx) =>
      runs.forEach((G, k) => {
        G(x, Gx)
        blas.addScaled(plan, y, weights[k], Gx)
      }),
    )
  }
  const system = warmCg(plan, columns, augmented, division?.run, maxSteps)
  const reduction = spectrumOf(smooth.hessian) ? REDUCTION.exactHessian : REDUCTION.otherwise
  return {
    factored: false,
    *reweigh(rhos) {
      weights = rhos
      division?.reweigh(rhos)
      system.forget()
      return true
    },
    solve: (c, x) => system.solve(c, x, reduction),
  }
}

/** Exact where the operators share an eigenbasis or are small matrices; by preconditioned CG otherwise. */
export function* augmentedSystem(
  model: Model,
  smooth: SmoothPart,
  grams: ReadonlyArray<Operator>,
  rhos: ReadonlyArray<number>,
  maxSteps?: number,
): Work<AugmentedSystem> {
  const spectra = exactSpectra([smooth.hessian, ...grams])
  if (spectra) {
    const division = yield* spectralDivision(model, spectra, 0)
    division.reweigh(rhos)
    return {
      factored: false,
      *reweigh(next) {
        division.reweigh(next)
        return true
      },
      solve: direct(model.plan, division.run),
    }
  }
  const small = model.columns <= FACTORED_SIZE ? yield* factored(model, smooth.hessian, grams, rhos) : undefined
  if (small) return small
  const system = yield* iterative(model, smooth, grams, maxSteps)
  yield* system.reweigh(rhos)
  return system
}
