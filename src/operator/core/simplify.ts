import type { Operator, Spectrum } from "./operator.ts"
import { complete, PROPERTIES, type Structure } from "./structure.ts"

const simplified = new WeakMap<Operator, Operator>()

/** The form in which an expression runs: adjoints on the leaves, and each kind's rewrites applied. */
export const simplify = (A: Operator): Operator => {
  if (!A.rewrite) return A
  let result = simplified.get(A)
  if (!result) {
    result = A.rewrite()
    simplified.set(A, result).set(result, result)
  }
  return result
}

/** All that the expression, as written or simplified, shows of its structure. */
export const structureOf = (A: Operator): Structure => {
  const other = simplify(A).structure
  return complete(
    Object.fromEntries(PROPERTIES.map((property) => [property, A.structure[property] || other[property]])),
    A.domain,
    A.codomain,
  )
}

const spectra = new WeakMap<Operator, Spectrum | undefined>()

/** The eigenvalues and eigenbasis of an expression, where they are known. */
export const spectrumOf = (A: Operator): Spectrum | undefined => {
  const simple = simplify(A)
  if (!spectra.has(simple)) spectra.set(simple, simple.spectrum?.())
  return spectra.get(simple)
}
