import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import * as Pipeable from "effect/Pipeable"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import type { SparseMatrix } from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { sameShape, type Shape, showShape, sizeOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { equals } from "./equality.ts"
import type { Formula } from "./formula.ts"
import { complete, type Structure } from "./structure.ts"

/** How a compiled operator is called. */
export interface Use {
  /** It acts on the middle of `outer` × size × `inner` entries. */
  readonly outer: number
  readonly inner: number
  readonly adjoint: boolean
  /** It adds to its output instead of overwriting it. */
  readonly onto: boolean
  /** How many running operators enclose it. Those of one depth share their temporaries. */
  readonly depth: number
}

/** The uses that a kind handles by itself; `compile` supplies the others. */
export interface Abilities {
  readonly batch?: boolean
  readonly onto?: boolean
  readonly inPlace?: boolean
}

/** What a kind tells the solvers of itself, beyond its structure. */
export interface Traits {
  /** It holds a matrix, so an inverse costs a factorization. */
  readonly stored?: boolean
  /** Whether AᴴA acts nearly alike at every pixel. Kinds that have no bearing on it, such as a mask, leave it out. */
  readonly shiftInvariant?: boolean
  /** All its entries have one magnitude, so what it diagonalizes has a constant diagonal. */
  readonly flat?: boolean
}

/** A = basisᴴ·diag(values)·basis, with a unitary basis. A multiple of the identity has any basis, and names none. */
export interface Spectrum {
  readonly basis?: Operator | undefined
  readonly values: Vec
}

/** One stage of a chain. */
export interface Stage {
  readonly run: Run
  /** The entries that it gives for one item of the batch. */
  readonly size: number
  readonly inPlace: boolean
}

/** A simplified operator that multiplies by `values`, which broadcast to its shape. */
export type Multiplier = Operator & { readonly values: Vec }

/** Finds the exact inverse of a part, if it has one. */
export type Inverter = (A: Operator) => Work<Operator | undefined>

/** An immutable linear map from arrays of shape `domain` to arrays of shape `codomain`. */
export abstract class Operator extends Pipeable.Class {
  abstract readonly _tag: string
  readonly domain: Shape
  readonly codomain: Shape
  #structure: Structure | undefined

  /** @internal */
  constructor(domain: Shape, codomain: Shape) {
    super()
    this.domain = Object.freeze([...domain])
    this.codomain = Object.freeze([...codomain])
  }

  /** @internal With the tag, all that defines the operator: the basis of equality and of serialization. */
  abstract get parameters(): object

  /** @internal */
  abstract formula(): Formula

  /** @internal The structure that is plain from this kind and its parts. */
  protected abstract infer(): Partial<Structure>

  /** @internal */
  get structure(): Structure {
    return (this.#structure ??= complete(this.infer(), this.domain, this.codomain))
  }

  // A kind runs in one of three ways: it compiles itself, has an expansion, or is always rewritten to other kinds.

  /** @internal */
  compile?(plan: Plan, use: Use): Work<Run>

  /** @internal */
  get abilities(): Abilities {
    return {}
  }

  /** @internal An equal expression to run in its place. The kind itself stays visible to rewrites. */
  expansion?(): Operator

  /** @internal An equal, simplified expression. */
  rewrite?(): Operator

  // The rest is optional knowledge, asked of simplified expressions only.

  /** @internal The adjoint as another expression, where there is a plainer one than a wrapper. */
  adjoint?(): Operator

  /** @internal A faster form of AᴴA. */
  gram?(): Operator | undefined

  /** @internal */
  invert?(inverseOf: Inverter): Work<Operator | undefined>

  /** @internal */
  matrix?(): Work<SparseMatrix | undefined>

  /** @internal */
  spectrum?(): Spectrum | undefined

  /** @internal Cheaper factors for Aᴴ·D·A. */
  sandwichFactors?(D: Multiplier): ReadonlyArray<Operator> | undefined

  /** @internal The stages of Aᴴ·D·A, where they run faster together. */
  sandwichStages?(plan: Plan, use: Use, D: Multiplier): ReadonlyArray<Stage> | undefined

  /** @internal Aᴴ·M·A as one stage, where that is faster, for the factors of M in reading order. */
  enclosing?(plan: Plan, use: Use, middle: ReadonlyArray<Operator>): Work<Stage | undefined>

  /** @internal The spectrum of Aᴴ·D·A, in a basis that more operators share than A itself. */
  sandwichSpectrum?(D: Multiplier): Spectrum | undefined

  /** @internal A diagonal that is at least Aᴴ·diag(weights)·A, and not far above it. Both broadcast. */
  diagonalBound?(weights: Vec): Vec | undefined

  /** @internal A close upper bound on the norm, asked of the expression as written. */
  get normBound(): number | undefined {
    return undefined
  }

  /** @internal Asked of the leaves of an expression as written. */
  get traits(): Traits {
    return {}
  }

  /** The expression as a formula. */
  override toString(): string {
    return this.formula().text
  }

  /** @internal A summary for logs. `schur/io` writes the whole operator. */
  toJSON(): object {
    return { _tag: this._tag, domain: this.domain, codomain: this.codomain, formula: this.toString() }
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString()
  }

  /** @internal */
  [Equal.symbol](that: unknown): boolean {
    return that instanceof Operator && equals(this, that)
  }

  /** @internal */
  [Hash.symbol](): number {
    return Hash.string(`${this._tag} ${this.domain} ${this.codomain}`)
  }
}

export const columnsOf = (A: Operator): number => sizeOf(A.domain)
export const rowsOf = (A: Operator): number => sizeOf(A.codomain)

export const checkOperator = (name: string, A: Operator): Operator =>
  A instanceof Operator
    ? A
    : check.reject(name, "an operator made with Op", A, (A as { _tag?: string })?._tag ?? typeof A)

export const checkOperands = (owner: string, parts: ReadonlyArray<Operator>): ReadonlyArray<Operator> => {
  check.integer(`${owner}: the number of operators`, parts.length, 1)
  return parts.map((part, k) => checkOperator(`${owner}: operand ${k + 1}`, part))
}

export const signature = (A: Operator): string => `${A} maps ${showShape(A.domain)} to ${showShape(A.codomain)}`

type Side = "domain" | "codomain"

export const mismatch = (
  owner: string,
  need: string,
  A: Operator,
  B: Operator,
  ofA: Side = "domain",
  ofB = ofA,
): never => {
  throw new ShapeError({
    message: `${owner} needs ${need}, but ${signature(A)} and ${signature(B)}.`,
    expected: A[ofA],
    found: B[ofB],
  })
}

/** B, if its shape on the side `ofB` is that of A on the side `ofA`. */
export const checkMeets = (owner: string, need: string, A: Operator, ofA: Side, B: Operator, ofB: Side): Operator =>
  sameShape(A[ofA], B[ofB]) ? B : mismatch(owner, need, A, B, ofA, ofB)
