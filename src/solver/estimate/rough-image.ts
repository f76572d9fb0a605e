import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Model } from "../problem/model.ts"

/** Writes the best multiple of AᴴC⁻¹b: an image of about the right size. */
export function* roughImage({ plan, data, feasible }: Model, guess: Buffer): Work<Buffer> {
  const energy = yield* data.backProject(guess)
  const squares = blas.squaredNorm(plan, feasible.restrict(guess))
  if (squares > 0) {
    // The misfit along a line is a parabola; one value at a step that is about right fixes it.
    blas.scale(plan, guess, energy / squares, guess)
    const curvature = 2 * (yield* data.misfit(guess)) + energy
    blas.scale(plan, guess, energy / curvature, guess)
  }
  return guess
}
