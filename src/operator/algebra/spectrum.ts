/** Finds a unitary basis in which an expression is diagonal. Sums that have one can be inverted exactly. */
import type { Vec } from "../../vector/vec.ts"
import { areAdjoint } from "./adjoint.ts"
import { Diagonal } from "./diagonal.ts"
import { equals } from "../core/equality.ts"
import type { Operator, Spectrum } from "../core/operator.ts"

/** Combines the eigenvalues of parts that share a basis. */
export const sharedSpectrum = (
  parts: ReadonlyArray<Operator>,
  combine: (a: Vec, b: Vec) => Vec,
): Spectrum | undefined => {
  if (!parts.every((part) => part.spectrum)) return undefined
  let shared: Spectrum | undefined
  for (const part of parts) {
    const next = part.spectrum?.()
    if (!next || (shared?.basis && next.basis && !equals(shared.basis, next.basis))) return undefined
    shared = shared ? { basis: shared.basis ?? next.basis, values: combine(shared.values, next.values) } : next
  }
  return shared
}

/** The spectrum of factors of the form Uᴴ·D·U. */
export const sandwichSpectrum = (
  factors: ReadonlyArray<Operator>,
  compose: (...factors: ReadonlyArray<Operator>) => Operator,
): Spectrum | undefined => {
  const half = factors.length >> 1
  const [middle, ...right] = factors.slice(half)
  if (right.length !== half || !(middle instanceof Diagonal)) return undefined
  if (!right.every((U, k) => U.structure.unitary && areAdjoint(factors[half - 1 - k], U))) return undefined
  const basis = compose(...right)
  return basis.sandwichSpectrum?.(middle) ?? { basis, values: middle.values }
}
