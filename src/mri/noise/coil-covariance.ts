import { mean, median } from "../../vector/statistics.ts"
import { Vec } from "../../vector/vec.ts"
import { addOuter } from "../coils/hermitian.ts"
import { MAX_POOL } from "./level.ts"

export const variancesIn = ({ shape: [coils], re }: Vec): Float64Array =>
  new Float64Array(coils).map((_, coil) => re[coil * (coils + 1)])

/** The covariance between coils with a mean diagonal of 1, without the samples that are too strong to be noise. */
export const covarianceOf = (samples: Vec): Vec | undefined => {
  const [coils] = samples.shape
  const count = samples.re.length / coils
  if (coils === 1 || count < 10 * coils) return undefined
  const vectors = Array.from({ length: Math.min(count, MAX_POOL) }, (_, k) =>
    Math.floor((k * count) / Math.min(count, MAX_POOL)),
  ).map((at) =>
    new Float64Array(2 * coils).map((_, k) => (k % 2 ? samples.im : samples.re)?.[(k >> 1) * count + at] ?? 0),
  )
  const powers = vectors.map((v) => v.reduce((sum, value) => sum + value * value, 0))
  const [limit, sum] = [8 * median(powers), new Float64Array(2 * coils * coils)]
  vectors.forEach((v, k) => powers[k] <= limit && addOuter(sum, v))
  const own = new Float64Array(coils).map((_, coil) => sum[2 * coil * (coils + 1)])
  const diagonal = own.map((variance) => variance || median(own.filter(Boolean)))
  // Slightly weaker correlations keep it invertible when a coil is doubled.
  const part = (offset: number): Float64Array =>
    new Float64Array(coils * coils).map(
      (_, k) =>
        (k % (coils + 1) ? 0.99 * sum[2 * k + offset] : offset ? 0 : diagonal[k / (coils + 1)]) / mean(diagonal),
    )
  return own.some(Boolean) ? new Vec([coils, coils], part(0), part(1)) : undefined
}

/** The covariance of coils that had been divided by these deviations, and by how much its mean diagonal was scaled down to 1. */
export const withDeviations = (
  covariance: Vec | undefined,
  deviations: Float64Array,
): { covariance: Vec; gain: number } => {
  const coils = deviations.length
  const unit = new Float64Array(coils * coils).map((_, k) => Number(k % (coils + 1) === 0))
  const { re, im } = covariance ?? { re: unit, im: unit.map(() => 0) }
  const gain = mean(deviations.map((deviation, coil) => deviation ** 2 * re[coil * (coils + 1)]))
  const scaled = (plane: Float64Array): Float64Array =>
    plane.map((value, k) => (value * deviations[Math.floor(k / coils)] * deviations[k % coils]) / gain)
  return { covariance: new Vec([coils, coils], scaled(re), scaled(im!)), gain }
}
