/** The noise of k-space as it was given. */
import type * as Effect from "effect/Effect"
import * as Op from "../../operator/index.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import { perform } from "../../solver/problem/perform.ts"
import { multiply } from "../../vector/arithmetic.ts"
import { alongAxis } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { reshape, type Vec } from "../../vector/vec.ts"
import { coilAxisOf, SCAN_KEYS, scanOf, type ScanOptions } from "../scan/scan.ts"
import { type Noise, noiseOf } from "./noise-model.ts"

/** With its axes counted as in k-space as it was given. */
export const asGiven = (noise: Noise, kspace: Vec, options: ScanOptions): Noise => {
  const [{ color, sliceLevels: levels }, coilAxis] = [noise, coilAxisOf(kspace, options)]
  return {
    ...noise,
    color: color && { ...color, axis: color.axis + Number(color.axis >= (coilAxis ?? Infinity)) },
    ...(levels && coilAxis !== undefined && { sliceLevels: reshape(levels, levels.shape.toSpliced(coilAxis, 0, 1)) }),
  }
}

/** C for k-space as it was given. */
const covarianceOperator = (
  { shape }: Vec,
  coilAxis: number | undefined,
  { color, coilCovariance, sliceLevels }: Noise,
): Op.Operator => {
  const F = color && Op.fourier(shape, { axes: [color.axis] })
  const along =
    color && F
      ? Op.compose(F, Op.diag(alongAxis(color.variances.re, color.axis, shape.length), shape), Op.adjoint(F))
      : Op.identity(shape)
  const coils =
    coilCovariance && shape.map((n, axis) => (axis === coilAxis ? Op.dense(coilCovariance) : Op.identity([n])))
  const slices = sliceLevels && Op.diag(multiply(sliceLevels, sliceLevels), shape)
  return Op.compose(along, ...(coils ? [Op.kron(...coils)] : []), ...(slices ? [slices] : []))
}

/** The noise of a scan, from its noise scan if there is one, and from its own finest detail otherwise. `C` fits a problem whose b is `kspace`. */
export const estimateNoise = (
  kspace: Vec,
  options: ScanOptions = {},
): Effect.Effect<Noise & { readonly C: Op.Operator }, SolverError> =>
  perform(function* () {
    const found = yield* noiseOf(scanOf(kspace, check.knownKeys("Mri.estimateNoise", options, SCAN_KEYS)))
    const noise = asGiven(found, kspace, options)
    return { ...noise, C: covarianceOperator(kspace, coilAxisOf(kspace, options), noise) }
  })
