/** Where the echo lies in Cartesian k-space. An echo off the center is a steep phase ramp, which would pass for detail or noise. */
import { multiply } from "../../vector/arithmetic.ts"
import { alongAxis } from "../../vector/axes.ts"
import { axisView } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import { Vec } from "../../vector/vec.ts"
import type { Scan } from "./scan.ts"

/** An offset of up to this many samples is just smooth phase. */
const NEAR = 3
/** An echo has this many times the energy of the central line, and of the average one. */
const PROMINENCE = 4

/** In samples from the center of k-space shaped [coils, …]; 0 unless the echo is clearly elsewhere. */
export const echoOffset = ({ shape, re, im }: Vec, axis: number): number => {
  const { outer, length, inner } = axisView(shape, axis + 1)
  const energy = new Float64Array(length)
  for (let line = 0, at = 0; line < outer * length; line++) {
    let sum = 0
    for (const end = at + inner; at < end; at++) sum += re[at] * re[at] + (im ? im[at] * im[at] : 0)
    energy[line % length] += sum
  }
  const center = length >> 1
  const peak = energy.reduce((best, value, k) => (value > energy[best] ? k : best), center)
  const clear = energy[peak] > PROMINENCE * Math.max(energy[center], mean(energy))
  return clear && Math.abs(peak - center) > NEAR ? peak - center : 0
}

/** The phase ramp that the offsets put on the image, if there is one. */
export const echoRamp = (scan: Scan): Vec | undefined => {
  const ramps = (scan.trajectory ? [] : scan.axes).flatMap((axis) => {
    const [n, offset] = [scan.shape[axis], echoOffset(scan.data, axis)]
    if (!offset) return []
    const angles = new Float64Array(n).map((_, k) => (2 * Math.PI * offset * (k - (n >> 1))) / n)
    return new Vec(alongAxis(angles, axis, scan.shape.length).shape, angles.map(Math.cos), angles.map(Math.sin))
  })
  return ramps.length ? ramps.reduce(multiply) : undefined
}
