import * as Pipeable from "effect/Pipeable"
import type { Monoid as MonoidOf } from "fp-ts/lib/Monoid.js"
import { checkOperator, mismatch, type Operator, signature } from "../operator/core/operator.ts"
import { broadcast, broadcasts } from "../vector/arithmetic.ts"
import * as check from "../vector/check.ts"
import { ShapeError } from "../vector/errors.ts"
import { sameShape, type Shape, showShape } from "../vector/shape.ts"
import { checkFinite, checkReal, checkSameShape, real, Vec } from "../vector/vec.ts"
import { formulaOf } from "./formula.ts"
import { groupingOf, type Groups, type Overlap } from "./grouping.ts"
import { listed } from "./listed-term.ts"
import { checkPotential, type Potential, power } from "./potential.ts"
import type { AnyTerm, QuadraticTerm, Term } from "./stored-term.ts"

export type { AnyTerm, QuadraticTerm, Term }

/** Deep comparisons see only own properties. This one shows them the terms, as frozen copies. */
const SUMMANDS: PropertyDescriptor = {
  enumerable: true,
  get(this: Penalty): ReadonlyArray<unknown> {
    return Object.freeze(this.terms.map(listed))
  },
}

/** A regularizer: an immutable sum of terms. */
export class Penalty extends Pipeable.Class {
  readonly _tag = "Penalty"
  readonly #terms: ReadonlyArray<AnyTerm>

  /** @internal */
  constructor(terms: ReadonlyArray<AnyTerm>) {
    super()
    this.#terms = Object.freeze(terms.map((term) => Object.freeze(term)))
    Object.freeze(Object.defineProperty(this, "summands", SUMMANDS))
  }

  /** @internal */
  get terms(): ReadonlyArray<AnyTerm> {
    return this.#terms
  }

  /** The formula, as `Penalty.show` gives it. */
  override toString(): string {
    return this.#terms.map(formulaOf).join(" + ") || "0"
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString()
  }
}

export interface QuadraticOptions {
  /** The weight τ ≥ 0. It is never squared. */
  readonly tau: number
  /** An image to stay close to: the penalty acts on x − prior. */
  readonly prior?: Vec
}

export interface TermOptions extends QuadraticOptions {
  /** A factor, 0 or more, on each entry's or group's share of the sum. */
  readonly weights?: Vec | ArrayLike<number>
  /** With "separate", real and imaginary parts form groups of their own, and the weights broadcast to [2, …]. */
  readonly parts?: "separate"
}

export interface GroupOptions extends TermOptions {
  readonly groups: Groups
  /** "repeat" by default. */
  readonly overlap?: Overlap
}

export const operatorOf = (term: AnyTerm): Operator => (term._tag === "quadratic" ? term.R : term.F)

export const isConvex = (term: AnyTerm): boolean =>
  term._tag === "potential" ? term.potential.convex === true : term._tag !== "proximal" || term.kind.convex

export const checkPenalty = (name: string, penalty: Penalty): Penalty =>
  penalty instanceof Penalty
    ? penalty
    : check.reject(name, "made with Penalty", penalty, (penalty as { _tag?: string })?._tag ?? typeof penalty)

export const checkCommon = (owner: string, F: Operator, { tau, prior }: QuadraticOptions): QuadraticOptions => ({
  tau: check.nonNegative(`${owner}: tau`, tau),
  prior:
    prior &&
    checkSameShape(`${owner}: the prior`, checkFinite(`${owner}: the prior`, prior), F.domain, `the domain of ${F}`),
})

const checkWeights = (owner: string, given: Vec | ArrayLike<number>, shape: Shape): Vec => {
  const weights = checkReal(`${owner}: weights`, given instanceof Vec ? given : real(given, shape))
  if (!broadcasts(weights.shape, shape)) {
    throw new ShapeError({
      message: `${owner}: the weights have the shape ${showShape(weights.shape)}, but one for each group makes ${showShape(shape)}.`,
      expected: shape,
      found: weights.shape,
    })
  }
  const at = weights.re.findIndex((weight) => weight < 0)
  if (at >= 0) check.nonNegative(`${owner}: the weight at flat index ${at}`, weights.re[at])
  return broadcast(weights, shape)
}

const term = (
  owner: string,
  F: Operator,
  potential: Potential,
  options: TermOptions & Partial<GroupOptions>,
): Penalty => {
  const grouping = groupingOf(checkOperator(`${owner}: F`, F).codomain, options.groups, options.overlap)
  const parts = options.parts === undefined ? undefined : check.oneOf(`${owner}: parts`, options.parts, ["separate"])
  const weights =
    options.weights && checkWeights(owner, options.weights, parts ? [2, ...grouping.shape] : grouping.shape)
  return new Penalty([{ _tag: "potential", F, potential, grouping, parts, weights, ...checkCommon(owner, F, options) }])
}

const TERM_KEYS = ["tau", "weights", "prior", "parts"]
const GROUP_KEYS = ["tau", "weights", "prior", "parts", "groups", "overlap"]

export const lp = (F: Operator, options: TermOptions & { readonly p: number }): Penalty =>
  term("Penalty.lp", F, power(check.knownKeys("Penalty.lp", options, ["p", ...TERM_KEYS]).p), options)

export const group = (F: Operator, options: GroupOptions & { readonly p?: number }): Penalty => {
  const { p = 1, groups } = check.knownKeys("Penalty.group", options, ["p", ...GROUP_KEYS])
  if (groups === undefined) check.reject("Penalty.group: groups", "lists of indices or { axis }", groups)
  return term("Penalty.group", F, power(p), options)
}

export const make = (
  F: Operator,
  options: TermOptions & Partial<GroupOptions> & { readonly potential: Potential },
): Penalty =>
  term(
    "Penalty.make",
    F,
    checkPotential(check.knownKeys("Penalty.make", options, ["potential", ...GROUP_KEYS]).potential),
    options,
  )

export const quadratic = (R: Operator, options: QuadraticOptions): Penalty => {
  if (!sameShape(checkOperator("Penalty.quadratic: R", R).domain, R.codomain)) {
    throw new ShapeError({
      message: `Penalty.quadratic needs a square R, but ${signature(R)}. For ½τ‖Fx‖², use Penalty.lp with p = 2.`,
      expected: R.domain,
      found: R.codomain,
    })
  }
  return new Penalty([
    {
      _tag: "quadratic",
      R,
      ...checkCommon("Penalty.quadratic", R, check.knownKeys("Penalty.quadratic", options, ["tau", "prior"])),
    },
  ])
}

/**
 * The sum of penalties on one unknown.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const I = Op.identity([2])
 * const elasticNet = Penalty.sum(Penalty.lp(I, { p: 1, tau: 1 }), Penalty.lp(I, { p: 2, tau: 2 }))
 * console.log(Penalty.value(elasticNet, Vec.real([3, -4]))) // => 32
 * ```
 */
export const sum = (...penalties: ReadonlyArray<Penalty>): Penalty => {
  const terms = penalties.flatMap((penalty, k) => checkPenalty(`Penalty.sum: operand ${k + 1}`, penalty).terms)
  const operators = terms.map(operatorOf)
  const odd = operators.find((F) => !sameShape(F.domain, operators[0].domain))
  return odd ? mismatch("Penalty.sum", "one domain", operators[0], odd) : new Penalty(terms)
}

export const scale = (penalty: Penalty, factor: number): Penalty => {
  check.nonNegative("Penalty.scale: the factor", factor)
  return new Penalty(
    checkPenalty("Penalty.scale: the operand", penalty).terms.map((each) => ({ ...each, tau: each.tau * factor })),
  )
}

/** Penalties under `sum`. */
export const Monoid: MonoidOf<Penalty> = {
  concat: (first, second) => sum(first, second),
  empty: /* @__PURE__ */ new Penalty([]),
}
