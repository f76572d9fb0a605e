/** Variances of noise from samples that also hold signal. */
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import { axisView, sizeOf } from "../../vector/shape.ts"
import { mean, median, quantile } from "../../vector/statistics.ts"
import type { Vec } from "../../vector/vec.ts"
import { cellMeans } from "../scan/cells.ts"
import type { Scan } from "../scan/scan.ts"
import { LEAST_LENGTH, type Samples } from "./noise-samples.ts"

/** The samples behind each estimate of a variance, which is then good to about a tenth. */
export const POOL = 300
export const MAX_POOL = 2 ** 15
/** The independent samples in a patch of the image. Its mean power then has a deviation of a quarter. */
const PATCH = 16
/** In noise, the quietest patches have about 0.6 of the mean power. */
const QUIET = { share: 0.03, ofNoise: 0.6 }
/** Patches of noise up to this many times its power have this mean. */
const CUT = { above: 1.3, mean: 0.94 }

const powerAt = ({ re, im }: Vec, at: number): number => re[at] * re[at] + (im ? im[at] * im[at] : 0)

/** The variance of complex Gaussian noise from the median of its power, which sparse signal hardly moves. */
const robustVariance = (samples: Vec, count: number, placeOf: (k: number) => number): number => {
  const powers = new Float64Array(Math.min(count, MAX_POOL))
  for (let k = 0; k < powers.length; k++) {
    // A stride that is irrational in effect cannot lock onto the array's own periods.
    const turns = k * 0.6180339887498949
    powers[k] = powerAt(samples, placeOf(powers.length === count ? k : Math.floor((turns - Math.floor(turns)) * count)))
  }
  return count && median(powers) / Math.LN2
}

export const levelOf = (samples: Vec): number => robustVariance(samples, samples.re.length, (at) => at)

/** The variance at each index of an axis, pooled with as many neighbors as it takes. */
export const profileOf = ({ values: samples, independent }: Samples, axis: number): Float64Array => {
  const { outer, length, inner } = axisView(samples.shape, axis)
  const lines = outer * inner
  const reach = Math.min(length >> 3, Math.round(POOL / (lines * independent) / 2))
  return new Float64Array(length).map((_, i) => {
    const [first, last] = [Math.max(0, i - reach), Math.min(length - 1, i + reach)]
    return robustVariance(
      samples,
      (last - first + 1) * lines,
      (k) => (Math.floor((k % lines) / inner) * length + first + Math.floor(k / lines)) * inner + (k % inner),
    )
  })
}

/** The mean power in patches of the image, over all coils, each divided by the profile if one is given. */
export const patchPowers = (
  { axes: all }: Scan,
  { values, independent }: Samples,
  along?: { readonly axis: number; readonly profile: Float64Array },
): Float64Array => {
  const shape = values.shape.slice(1)
  const axes = all.filter((axis) => shape[axis] >= LEAST_LENGTH)
  const edge = Math.ceil((PATCH / independent / Math.sqrt(values.shape[0])) ** (1 / axes.length))
  const counts = shape.map((n, axis) => (axes.includes(axis) ? Math.max(1, Math.floor(n / edge)) : n))
  const powers = powerOverCoils(values)
  if (along) {
    const [inner, length] = [sizeOf(shape.slice(along.axis + 1)), shape[along.axis]]
    for (let at = 0; at < powers.length; at++) powers[at] /= along.profile[Math.floor(at / inner) % length] || 1
  }
  // The dark margins of an image meet across its edges, so patches lie astride those.
  const shifts = shape.map((_, axis) => (axes.includes(axis) ? Math.min(edge, shape[axis]) >> 1 : 0))
  return cellMeans(powers, shape, counts, shifts).map((sum) => sum / values.shape[0])
}

/** The level on which the quietest patches agree: that of the noise, if a part of the image holds nothing else. */
export const quietLevel = (patches: Float64Array): number => {
  let level = quantile(patches, QUIET.share) / QUIET.ofNoise
  for (let round = 0; round < 4; round++) level = mean(patches.filter((power) => power <= CUT.above * level)) / CUT.mean
  return level
}
