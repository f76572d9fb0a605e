/** The noise of a scan from its best source, held against the data. */
import type { Work } from "../../runtime/machine/work.ts"
import { broadcast, norm } from "../../vector/arithmetic.ts"
import { mean } from "../../vector/statistics.ts"
import type { Vec } from "../../vector/vec.ts"
import { brief, type Ledger } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"
import { type Warning, warnIf } from "../scan/warning.ts"
import { variancesIn } from "./coil-covariance.ts"
import { type Noise, noiseInData, noiseOf } from "./noise-model.ts"
import { UNEVEN } from "./uneven.ts"

/** A noise scan is wrong if its deviation is this many times that of the data, or that many times below. Signal can only raise the latter. */
const MISMATCH = { louder: 1.7, quieter: 2.5, quieterOffGrid: 5 }
/** Data with less power than this many times its noise shows no signal, so that its noise may be signal under a rough phase. */
const SIGNAL = 1.05
/** The share of an unclear deviation that is used. */
const CAUTION = 0.5
/** Noise below this share of the data's root mean square does not show. */
const NEGLIGIBLE = 0.02

export interface CheckedNoise {
  readonly noise: Noise
  /** Whether it was measured apart from the signal. */
  readonly measured: boolean
  readonly warnings: ReadonlyArray<Warning>
}

const ratioOf = (values: Float64Array): number =>
  values.reduce((a, b) => Math.max(a, b)) / values.reduce((a, b) => Math.min(a, b))

/** The coils' deviations over the quietest, where they differ. */
export const coilLevelsOf = ({ coilCovariance }: Noise): Float64Array | undefined => {
  const variances = coilCovariance && variancesIn(coilCovariance)
  return variances && ratioOf(variances) > UNEVEN.clear ? variances.map(Math.sqrt) : undefined
}

function* compared(scan: Scan, differences: Vec | undefined, ledger: Ledger): Work<CheckedNoise> {
  const inData = (data: Vec): Work<Noise> => noiseInData({ ...scan, data }, ledger.without)
  if (differences && norm(differences) > 0)
    return { noise: { ...(yield* inData(differences)), unclear: undefined }, measured: true, warnings: [] }
  const hasNoiseScan = scan.noiseScan?.re.some(Boolean)
  if (!ledger.allows("noise-check"))
    return {
      noise: yield* hasNoiseScan ? noiseOf(scan) : inData(scan.data),
      measured: Boolean(hasNoiseScan),
      warnings: [],
    }

  const own = yield* inData(scan.data)
  const counts = broadcast(scan.averages ?? scan.mask, scan.shape).re.filter(Boolean)
  const rms = norm(scan.data) / Math.sqrt(scan.data.shape[0] * counts.length)
  const unclear = own.unclear || rms ** 2 < SIGNAL * own.deviation ** 2 * mean(counts.map((count) => 1 / count))
  if (!hasNoiseScan) {
    if (!unclear) return { noise: own, measured: false, warnings: [] }
    const message = `The noise cannot be told from the image's texture. It is at most ${brief(own.deviation)}, and half of that was assumed, so the image may stay noisy. Give a noise scan or repeats.`
    const noise = { ...own, deviation: CAUTION * own.deviation, unclear: true } as const
    return { noise, measured: false, warnings: warnIf(own.deviation > NEGLIGIBLE * rms, "unclear-noise", message) }
  }

  const stated = yield* noiseOf(scan)
  const ratio = own.deviation / stated.deviation
  const tooQuiet = !unclear && ratio > MISMATCH[scan.trajectory ? "quieterOffGrid" : "quieter"]
  if (!tooQuiet && !(ratio > 0 && ratio * MISMATCH.louder < 1)) return { noise: stated, measured: true, warnings: [] }
  const message = `The noise scan has a level of ${brief(stated.deviation)}, but the data shows ${brief(own.deviation)}, which was used. Check its gain and dwell time, or keep it with --without noise-check.`
  const noise = { ...own, coilCovariance: own.coilCovariance ?? stated.coilCovariance }
  return { noise, measured: false, warnings: [{ code: "noise-scan", message }] }
}

/** `differences` are those between repeats. */
export function* checkedNoise(scan: Scan, differences: Vec | undefined, ledger: Ledger): Work<CheckedNoise> {
  const checked = yield* compared(scan, differences, ledger)
  const [coils, slices] = [coilLevelsOf(checked.noise), checked.noise.sliceLevels?.re]
  if (coils && !ledger.allows("coil-levels"))
    return { ...checked, noise: { ...checked.noise, coilCovariance: undefined } }
  const differ = (levels: Float64Array): string =>
    `differs by a factor of up to ${brief(ratioOf(levels))}, and each counts by its own`
  if (coils) ledger.note("coil-levels", `The noise of the coils ${differ(coils)}.`)
  if (slices) ledger.note("slice-levels", `The noise of the slices ${differ(slices)}.`)
  return checked
}
