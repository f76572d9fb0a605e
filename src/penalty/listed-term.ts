/** The terms of a penalty as users read them. */
import type { Operator } from "../operator/core/operator.ts"
import type { Shape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { type Groups, groupsOf, type Overlap } from "./grouping.ts"
import type { Potential } from "./potential.ts"
import type { Proximable } from "./proximable.ts"
import type * as Stored from "./stored-term.ts"

/** ½τ (x − prior)ᴴR(x − prior) */
export interface QuadraticTerm {
  readonly _tag: "quadratic"
  readonly R: Operator
  readonly tau: number
  readonly prior?: Vec
}

/** τ Σ weight·φ(‖(F(x − prior))_group‖) */
export interface PotentialTerm {
  readonly _tag: "potential"
  readonly F: Operator
  /** φ. That of tᵖ/p has its exponent as `p`, and those of `huber` and `log` have their `delta`. */
  readonly potential: Potential & { readonly p?: number; readonly delta?: number }
  readonly tau: number
  /** Absent if each entry is its own group. */
  readonly groups?: Groups
  /** Present with lists of groups. */
  readonly overlap?: Overlap
  /** Present if real and imaginary parts count as entries of their own. The weights are then shaped [2, …]. */
  readonly parts?: "separate"
  /** One for each group. */
  readonly weights?: Vec
  readonly prior?: Vec
}

/** τ·g(F(x − prior)), for a user's own g. */
export interface ProximalTerm extends Proximable {
  readonly _tag: "proximal"
  readonly F: Operator
  readonly tau: number
  readonly prior?: Vec
}

/** τ times the sum of the singular values of F(x − prior), or of its blocks. */
export interface NuclearTerm {
  readonly _tag: "nuclear"
  readonly F: Operator
  readonly tau: number
  readonly axis: number
  readonly block?: Shape
  readonly prior?: Vec
}

/** τ·TGV(x − prior) */
export interface TgvTerm {
  readonly _tag: "tgv"
  readonly shape: Shape
  readonly tau: number
  readonly ratio: number
  readonly axes: ReadonlyArray<number>
  readonly prior?: Vec
}

/** One term of a penalty. The set of tags is open: later versions add kinds, so refuse a tag that you do not know. */
export type Term = QuadraticTerm | PotentialTerm | ProximalTerm | NuclearTerm | TgvTerm

const frozenGroups = (groups: Groups): Groups =>
  Object.freeze(Array.isArray(groups) ? groups.map((list) => Object.freeze(list)) : groups)

const potentialTerm = ({ F, potential, tau, grouping, parts, weights, prior }: Stored.Term): PotentialTerm => {
  const groups = groupsOf(grouping)
  return {
    _tag: "potential",
    F,
    potential,
    tau,
    ...(groups && { groups: frozenGroups(groups) }),
    ...(grouping._tag === "lists" && { overlap: grouping.overlap }),
    ...(parts && { parts }),
    ...(weights && { weights }),
    ...(prior && { prior }),
  }
}

export const listed = (term: Stored.AnyTerm): Term => {
  if (term._tag === "potential") return Object.freeze(potentialTerm(term))
  const common = { tau: term.tau, ...(term.prior && { prior: term.prior }) }
  if (term._tag === "quadratic") return Object.freeze({ _tag: "quadratic", R: term.R, ...common })
  return Object.freeze({ ...term.kind.listed, ...(term._tag === "proximal" && { F: term.F }), ...common }) as Term
}
