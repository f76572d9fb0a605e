import { CompiledProximal } from "../../penalty/compiled-proximal.ts"
import type { CompiledTerm } from "../../penalty/compiled-term.ts"
import type { Summand } from "../../penalty/summand.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { scalar } from "../../vector/arithmetic.ts"
import type { Vec } from "../../vector/vec.ts"
import { columnSquares } from "../estimate/column-sizes.ts"
import type { Fit, Guess, Point } from "./fit.ts"
import { potentialSpring } from "./potential-spring.ts"
import { proximalFit } from "./proximal-fit.ts"
import { pullOf } from "./subgradient.ts"

/** A term in the measure of optimality, with the quadratic ½·stiffness·‖gain(z)‖² that stands in for it. */
export interface Spring {
  readonly term: Summand
  readonly groupCount: number
  /** Multiplies each group by its gain, in place. */
  gain(z: Buffer): void
  /** The diagonal of that quadratic's Hessian in x, over the stiffness. */
  readonly diagonal: Vec
  /** Writes Fᴴu for an allowed u near the guess. */
  fit(point: Point, guess: Guess, pull: Buffer): Fit
}

export function* springOf(plan: Plan, term: Summand): Work<Spring> {
  if (term instanceof CompiledProximal) {
    const diagonal = yield* columnSquares(plan, term.operator, scalar(1))
    return { term, groupCount: 1, gain() {}, diagonal, fit: (...given) => proximalFit(plan, term, ...given) }
  }
  const spring = yield* potentialSpring(plan, term as CompiledTerm)
  return { ...spring, groupCount: spring.term.groupCount, fit: (...given) => pullOf(plan, spring, ...given) }
}
