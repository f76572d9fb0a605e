/** An object that folds over, as two images with a set of coil maps each. */
import * as Op from "../../operator/index.ts"
import { slice } from "../../vector/axes.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import type { Encoding } from "./encoding.ts"

/** The unknown is the two images, on a new first axis. */
export const bothSets = (first: Encoding, second: Encoding): Encoding => {
  const both = Op.hstack(first.problem.A, second.problem.A)
  return {
    problem: { ...first.problem, A: Op.compose(both, Op.reshape([2, ...first.problem.A.domain], both.domain)) },
    spatialAxes: first.spatialAxes.map((axis) => axis + 1),
    variances: first.variances,
  }
}

/** The root of the sum of their squares, with the phase of the first. */
export const merged = (images: Vec): Vec => {
  const [{ shape, re, im = allocate(re.length) }, power] = [slice(images, 0, 0), powerOverCoils(images)]
  const angles = re.map((value, at) => Math.atan2(im[at], value))
  const part = (wave: (angle: number) => number): Float64Array =>
    angles.map((angle, at) => Math.sqrt(power[at]) * wave(angle))
  return new Vec(shape, part(Math.cos), part(Math.sin))
}
