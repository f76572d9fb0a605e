/** The rewrites between neighboring factors of a product. */
import { multiply } from "../../vector/arithmetic.ts"
import { Adjoint, areAdjoint } from "./adjoint.ts"
import { Diagonal, diagonalOf } from "./diagonal.ts"
import { Fourier } from "../kinds/fourier.ts"
import { Reshape } from "./identity.ts"
import type { Operator } from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"

type Factors = ReadonlyArray<Operator>

const fusePair = (left: Operator, right: Operator): Factors | undefined => {
  if (left instanceof Reshape && right instanceof Reshape) return [new Reshape(right.domain, left.codomain)]
  if (left instanceof Diagonal && right instanceof Diagonal)
    return [diagonalOf(multiply(left.values, right.values), left.domain)]
  if (!(right.structure.isometry || right.gram) || !areAdjoint(left, right)) return undefined
  if (right.structure.isometry) return []
  const gram = right.gram?.()
  return gram && [simplify(gram)]
}

/** In Fᴴ·D·F the transforms cancel along the axes where D is constant, such as a fully sampled readout. */
const fuseSandwich = (left: Operator, middle: Operator, right: Operator): Factors | undefined => {
  if (!(middle instanceof Diagonal && right instanceof Fourier && areAdjoint(left, right))) return undefined
  const axes = right.axes.filter((axis) => middle.values.shape[axis] > 1)
  if (axes.length === right.axes.length) return undefined
  const fewer = new Fourier(right.domain, axes, right.centered)
  return axes.length ? [new Adjoint(fewer), middle, fewer] : [middle]
}

/** What may replace the last `count` of some simplified factors. */
export const fuseEnd = (factors: Factors): { readonly count: number; readonly result: Factors } | undefined => {
  const n = factors.length
  const pair = n >= 2 && fusePair(factors[n - 2], factors[n - 1])
  if (pair) return { count: 2, result: pair }
  const sandwich = n >= 3 && fuseSandwich(factors[n - 3], factors[n - 2], factors[n - 1])
  return sandwich ? { count: 3, result: sandwich } : undefined
}
