import { add } from "../../operator/algebra/add.ts"
import { gram } from "../../operator/algebra/gram.ts"
import { structuralInverse } from "../../operator/algebra/inverse.ts"
import { compile } from "../../operator/core/compile.ts"
import { leavesOf } from "../../operator/core/leaves.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { spectrumOf } from "../../operator/core/simplify.ts"
import { Leading } from "../../operator/kinds/stacked.ts"
import { using } from "../../runtime/machine/plan.ts"
import { cached, type Work } from "../../runtime/machine/work.ts"
import { meanDiagonal } from "../estimate/diagonals.ts"
import { lanczos, rangeOf } from "../estimate/lanczos.ts"
import { exactSpectra } from "../precondition/eigenbasis.ts"
import { type Model, modelOf } from "../problem/model.ts"
import { FACTORED_SIZE } from "../proximal/augmented-system.ts"
import { reweightedInverse } from "../reweighted/reweighted-inverse.ts"
import { ReweightedPenalty } from "../reweighted/reweighted-penalty.ts"

/** What the choice of method may ask about a problem. What costs products is found only when a rule asks. */
export interface Facts {
  readonly model: Model
  readonly weighable: boolean
  readonly quadratic: boolean
  /** It has a loss, a hidden unknown, or a term that offers only a proximal step. */
  readonly composite: boolean
  /** Quadratic and without bounds, so that the minimizer solves a linear system. */
  readonly linear: boolean
  /** The condition numbers, where the eigenvalues are known. */
  conditionOfR(): number | undefined
  conditionOfC(): number | undefined
  /** The inverse of AᴴC⁻¹A + τR, where the two share an eigenbasis. */
  exactInverse(): Work<Operator | undefined>
  /** Whether ADMM can solve its linear system exactly. */
  exactSplitting(): Work<boolean>
  /** Whether IRLS can run over GCGME; with convexity, only where that takes no factorization. */
  reweightedInverse(): Work<boolean>
  /** Whether the eigenbasis of AᴴC⁻¹A is known. */
  diagonalized(): Work<boolean>
  /** τR over AᴴC⁻¹A, in mean diagonals. */
  strength(): Work<number>
  /** The largest eigenvalue of AᴴC⁻¹A over its mean, roughly. */
  stiffness(): Work<number>
}

const knownCondition = (M: Operator): number | undefined => {
  const values = spectrumOf(M)?.values.re
  if (!values) return undefined
  const { smallest, largest } = rangeOf(values)
  return largest / Math.max(0, smallest)
}

export function* factsOf(model: Model): Work<Facts> {
  const { plan, data, penalty, feasible } = model
  const quadratic = penalty.terms.length === 0
  return {
    model,
    weighable: yield* data.weighable(),
    quadratic,
    composite:
      data.loss !== undefined || !penalty.offersWeights || leavesOf(model.problem.A).some((M) => M instanceof Leading),
    *exactSplitting() {
      const parts = [yield* data.normal(), ...penalty.terms.map(({ F }) => gram(F)), ...(penalty.R ? [penalty.R] : [])]
      return model.columns <= FACTORED_SIZE || exactSpectra(parts) !== undefined
    },
    linear: quadratic && !feasible.bounds,
    conditionOfR: () => knownCondition(penalty.R!),
    conditionOfC: () => (data.C ? knownCondition(data.C) : 1),
    exactInverse: cached(function* () {
      const parts = [yield* data.normal(), penalty.R!]
      return exactSpectra(parts)?.basis && (yield* structuralInverse(add(...parts)))
    }),
    *reweightedInverse() {
      if (quadratic || feasible.bounds || !feasible.commutesWith(penalty.operators)) return false
      return yield* using(plan.branch(), function* (own) {
        const trial = yield* modelOf(own, model.problem)
        const maxEntries = penalty.convex ? 0 : Infinity
        return (yield* reweightedInverse(trial, yield* ReweightedPenalty.of(trial), maxEntries)) !== undefined
      })
    },
    *diagonalized() {
      return spectrumOf(yield* data.normal()) !== undefined
    },
    strength: cached(function* () {
      return (yield* meanDiagonal(plan, penalty.R!)) / (yield* meanDiagonal(plan, yield* data.normal()))
    }),
    *stiffness() {
      const normal = yield* data.normal()
      const mean = yield* meanDiagonal(plan, normal)
      const { largest } = yield* lanczos(plan, yield* compile(plan, normal), model.columns, {
        maxSteps: 3,
        tolerance: 0,
      })
      return largest / mean
    },
  }
}
