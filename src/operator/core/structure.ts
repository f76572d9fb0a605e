import { sameShape, type Shape, sizeOf } from "../../vector/shape.ts"

/** What is known of an operator. The rules are sufficient, not necessary: `false` means "not known". */
export interface Structure {
  /** Aᴴ = A */
  readonly hermitian: boolean
  /** Hermitian, and xᴴAx ≥ 0. */
  readonly positiveSemidefinite: boolean
  /** Hermitian, and xᴴAx > 0 unless x = 0. */
  readonly positiveDefinite: boolean
  /** AᴴA = I and AAᴴ = I */
  readonly unitary: boolean
  /** AᴴA = I */
  readonly isometry: boolean
  /** AAᴴ = I */
  readonly coisometry: boolean
  /** Ax = 0 only for x = 0. */
  readonly injective: boolean
  /** Aᴴ is injective. */
  readonly surjective: boolean
  /** A multiplies entry by entry. */
  readonly diagonal: boolean
  /** Every entry of the matrix is real. */
  readonly real: boolean
}

export type Property = keyof Structure

export const PROPERTIES: ReadonlyArray<Property> = [
  "hermitian",
  "positiveSemidefinite",
  "positiveDefinite",
  "unitary",
  "isometry",
  "coisometry",
  "injective",
  "surjective",
  "diagonal",
  "real",
]

/** The properties that products and blocks inherit when every part has them. */
export const MULTIPLICATIVE: ReadonlyArray<Property> = [
  "isometry",
  "coisometry",
  "injective",
  "surjective",
  "diagonal",
  "real",
]

/** Adds all that follows from the given facts and the shapes. */
export const complete = (facts: Partial<Structure>, domain: Shape, codomain: Shape): Structure => {
  const square = sizeOf(domain) === sizeOf(codomain)
  const endomorphism = sameShape(domain, codomain)
  const has = (...properties: Array<Property>): boolean => properties.some((property) => facts[property] === true)
  const unitary = square && has("unitary", "isometry", "coisometry")
  const invertible = unitary || (square && has("injective", "surjective", "positiveDefinite"))
  const positiveSemidefinite = endomorphism && has("positiveSemidefinite", "positiveDefinite")
  return Object.freeze({
    hermitian: positiveSemidefinite || (endomorphism && (has("hermitian") || (has("diagonal") && has("real")))),
    positiveSemidefinite,
    positiveDefinite: positiveSemidefinite && invertible,
    unitary,
    isometry: unitary || has("isometry"),
    coisometry: unitary || has("coisometry"),
    injective: invertible || has("injective", "isometry"),
    surjective: invertible || has("surjective", "coisometry"),
    diagonal: endomorphism && has("diagonal"),
    real: has("real"),
  })
}

/** Those of the listed properties that every part has. */
export const sharedBy = (
  parts: ReadonlyArray<{ readonly structure: Structure }>,
  properties: ReadonlyArray<Property>,
): Partial<Structure> =>
  Object.fromEntries(properties.map((property) => [property, parts.every((part) => part.structure[property])]))

export const mirrored = (of: Structure): Structure => ({
  ...of,
  isometry: of.coisometry,
  coisometry: of.isometry,
  injective: of.surjective,
  surjective: of.injective,
})
