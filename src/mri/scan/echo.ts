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

const addEnergy = (energy: Float64Array, plane: Float64Array, inner: number): void => {
  for (let at = 0; at < plane.length;) {
    for (let k = 0; k < energy.length; k++) {
      let sum = 0
      for (const end = at + inner; at < end; at++) sum += plane[at] * plane[at]
      energy[k] += sum
    }
  }
}

/** The checks, the noise, the maps and the prior all ask. */
const known = new WeakMap<Vec, Map<number, Float64Array>>()

const energyAlong = (kspace: Vec, axis: number): Float64Array => {
  const { shape, re, im } = kspace
  const { length, inner } = axisView(shape, axis)
  const own = known.get(kspace) ?? known.set(kspace, new Map()).get(kspace)!
  if (own.has(axis)) return own.get(axis)!
  const energy = new Float64Array(length)
  for (const plane of im ? [re, im] : [re]) addEnergy(energy, plane, inner)
  return own.set(axis, energy).get(axis)!
}

/** In samples from the center of k-space shaped [coils, …]; 0 unless the echo is clearly elsewhere. */
export const echoOffset = (kspace: Vec, axis: number): number => {
  const energy = energyAlong(kspace, axis + 1)
  const { length } = energy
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
