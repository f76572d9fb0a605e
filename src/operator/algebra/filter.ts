/** The factors Fᴴ·D·F of a product, compiled together: the heart of AᴴA for a sampled scan, and of a convolution. */
import { isDirect } from "../../runtime/transform/fft.ts"
import { fourierFilter } from "../../runtime/transform/fourier-filter.ts"
import type { Plan } from "../../runtime/machine/plan.ts"
import { padShape } from "../../vector/arithmetic.ts"
import { sameShape } from "../../vector/shape.ts"
import { reshape } from "../../vector/vec.ts"
import { areAdjoint } from "./adjoint.ts"
import type { Stage } from "../core/compile.ts"
import { Diagonal } from "./diagonal.ts"
import { Fourier } from "../kinds/fourier.ts"
import { columnsOf, type Operator, type Use } from "../core/operator.ts"

/** The stages for three factors in reading order, if they are of that form. */
export const filterStages = (plan: Plan, use: Use, parts: ReadonlyArray<Operator>): Array<Stage> | undefined => {
  const [left, D, F] = parts
  if (!(plan.complex && F instanceof Fourier && D instanceof Diagonal && areAdjoint(left, F))) return undefined
  // A reshape may have stood between them.
  if (!sameShape(D.domain, F.domain)) return undefined
  // Lines along the last axis cost the most to move into a tile.
  const axis = Math.max(...F.axes.filter((each) => isDirect(F.domain[each])))
  if (axis < 0) return undefined
  const run = fourierFilter(plan, {
    shape: [use.outer, ...F.domain, use.inner],
    axis: axis + 1,
    centered: F.centered,
    factors: reshape(D.values, [1, ...padShape(D.values.shape, F.domain.length), 1]),
    conjugate: use.adjoint,
  })
  const others = F.axes.filter((each) => each !== axis)
  return [
    ...F.stages(plan, { ...use, adjoint: false }, others.toReversed()),
    { run, size: columnsOf(F), inPlace: true },
    ...F.stages(plan, { ...use, adjoint: true }, others),
  ]
}
