/** The functions of penalties that users can call data-first or data-last. */
import { dual } from "effect/Function"
import { Operator } from "../operator/core/operator.ts"
import { nuclear as nuclearPenalty, type NuclearOptions } from "./nuclear.ts"
import * as penalties from "./penalty.ts"
import type { GroupOptions, Penalty, QuadraticOptions, TermOptions } from "./penalty.ts"
import type { Potential } from "./potential.ts"
import { proximal as proximalPenalty, type ProximalOptions } from "./proximal.ts"
import { tree as treePenalty } from "./tree.ts"

/** Only options alone make a call data-last. An operator alone lacks its options, and fails at once. */
const operatorFirst = (args: IArguments): boolean =>
  args.length !== 1 || typeof args[0] !== "object" || args[0] === null || args[0] instanceof Operator

/**
 * (τ/p) Σ |Fx|ᵖ, for 0 < p ≤ 2.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const lasso = Penalty.lp(Op.identity([2]), { p: 1, tau: 0.5 })
 * console.log(Penalty.value(lasso, Vec.real([3, -4]))) // => 3.5
 * ```
 */
export const lp: {
  (options: TermOptions & { readonly p: number }): (F: Operator) => Penalty
  (F: Operator, options: TermOptions & { readonly p: number }): Penalty
} = /* @__PURE__ */ dual(operatorFirst, penalties.lp)

/**
 * (τ/p) Σ ‖(Fx)_group‖ᵖ, with p = 1 by default. Entries in no group are free.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const pairs = Penalty.group(Op.identity([4]), { groups: [[0, 1], [2, 3]], tau: 1 })
 * console.log(Penalty.value(pairs, Vec.real([3, 4, 0, 2]))) // => 7
 * ```
 */
export const group: {
  (options: GroupOptions & { readonly p?: number }): (F: Operator) => Penalty
  (F: Operator, options: GroupOptions & { readonly p?: number }): Penalty
} = /* @__PURE__ */ dual(operatorFirst, penalties.group)

/**
 * τ Σ φ(‖(Fx)_group‖) for any potential φ. Groups are single entries by default.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const potential = { value: (t: number) => Math.hypot(3, t), weight: (t: number) => 1 / Math.hypot(3, t) }
 * const smooth = Penalty.make(Op.identity([2]), { potential, tau: 1 })
 * console.log(Penalty.value(smooth, Vec.real([0, 4]))) // => 8
 * ```
 */
export const make: {
  (options: TermOptions & Partial<GroupOptions> & { readonly potential: Potential }): (F: Operator) => Penalty
  (F: Operator, options: TermOptions & Partial<GroupOptions> & { readonly potential: Potential }): Penalty
} = /* @__PURE__ */ dual(operatorFirst, penalties.make)

/**
 * ½τ xᴴRx, for a positive semidefinite R.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const ridge = Penalty.quadratic(Op.diag(Vec.real([1, 2])), { tau: 2 })
 * console.log(Penalty.value(ridge, Vec.real([3, 1]))) // => 11
 * ```
 */
export const quadratic: {
  (options: QuadraticOptions): (R: Operator) => Penalty
  (R: Operator, options: QuadraticOptions): Penalty
} = /* @__PURE__ */ dual(operatorFirst, penalties.quadratic)

/**
 * Tree sparsity: groups of a wavelet coefficient and its parent. By default each coefficient is divided by the number
 * of its groups, since counting a parent in full five times makes images worse than plain ℓ1 does.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const tree = Penalty.tree(Op.wavelet([4], { family: "haar", levels: 2 }), { tau: 1 })
 * console.log(Penalty.value(tree, Vec.real([1, 1, 1, 1])).toFixed(3)) // => 2.000
 * ```
 */
export const tree: {
  (options: Omit<GroupOptions, "groups"> & { readonly p?: number }): (W: Operator) => Penalty
  (W: Operator, options: Omit<GroupOptions, "groups"> & { readonly p?: number }): Penalty
} = /* @__PURE__ */ dual(operatorFirst, treePenalty)

/**
 * The penalty with every τ multiplied by a factor.
 *
 * @example
 * ```ts
 * import { Op, Penalty } from "schur"
 *
 * const lasso = Penalty.lp(Op.identity([8]), { p: 1, tau: 0.5 })
 * console.log(lasso.pipe(Penalty.scale(4))) // => 2·‖I[8]·x‖₁
 * ```
 */
export const scale: {
  (factor: number): (penalty: Penalty) => Penalty
  (penalty: Penalty, factor: number): Penalty
} = /* @__PURE__ */ dual((args) => args.length !== 1 || typeof args[0] !== "number", penalties.scale)

/**
 * τ·g(Fx) for any g with a proximal step, or for a denoiser.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const prox = (v: Vec.Vec, step: number) => Vec.scale(v, Math.max(0, 1 - step / (Vec.norm(v) || 1)))
 * const penalty = Penalty.proximal(Op.identity([2]), { tau: 1, value: Vec.norm, prox, convex: true })
 * const { x } = await Effect.runPromise(Solver.solve({ A: Op.identity([2]), b: Vec.real([3, 4]), penalty }))
 * console.log(Vec.norm(x).toFixed(2)) // => 4.00
 * ```
 */
export const proximal: {
  (options: ProximalOptions): (F: Operator) => Penalty
  (F: Operator, options: ProximalOptions): Penalty
} = /* @__PURE__ */ dual(operatorFirst, proximalPenalty)

/**
 * τ times the sum of the singular values of Fx, as a matrix with a column for each index of `axis`; or of its blocks.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const lowRank = Penalty.nuclear(Op.identity([2, 2]), { tau: 1, axis: 0 })
 * console.log(Penalty.value(lowRank, Vec.real([3, 0, 0, -4], [2, 2])).toFixed(2)) // => 7.00
 * ```
 */
export const nuclear: {
  (options: NuclearOptions): (F: Operator) => Penalty
  (F: Operator, options: NuclearOptions): Penalty
} = /* @__PURE__ */ dual(operatorFirst, nuclearPenalty)
