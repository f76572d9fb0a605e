import * as Effect from "effect/Effect"
import type { SolverError } from "../../solver/problem/errors.ts"
import { perform } from "../../solver/problem/perform.ts"
import { transpose } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { allAxes } from "../../vector/shape.ts"
import { checkVec, reshape, type Vec } from "../../vector/vec.ts"
import { type Removal, withoutInterference } from "../repair/interference.ts"
import { Ledger } from "../scan/correction.ts"
import { coilAxisOf, scanOf, type ScanOptions } from "../scan/scan.ts"
import { parted } from "./detectors.ts"

export type InterferenceOptions = Pick<ScanOptions, "axes" | "coilAxis" | "readoutAxis" | "mask">

export interface InterferenceRemoval extends Removal {
  readonly kspace: Vec
}

/**
 * K-space without the interference that detectors, shaped [detectors, …k-space without its coil axis], have recorded
 * beside it. The readout axis, the filters' lengths and the runs of lines with one coupling follow from the data.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Vec } from "schur"
 * import { Mri } from "schur/mri"
 *
 * const clean = Mri.addNoise(Op.apply(Op.fourier([64, 64]), Mri.sheppLogan(64)), { deviation: 0.02, seed: 1 })
 * const radio = Vec.random([64, 64], { seed: 2, complex: true })
 * const { kspace, runs } = await Effect.runPromise(Mri.removeInterference(Vec.add(clean, radio), Vec.stack([radio])))
 * console.log(runs, Vec.norm(Vec.subtract(kspace, clean)) < Vec.norm(radio) / 100) // => 1 true
 * ```
 */
export const removeInterference = (
  kspace: Vec,
  detectors: Vec,
  options: InterferenceOptions = {},
): Effect.Effect<InterferenceRemoval, SolverError> =>
  perform(function* () {
    check.knownKeys("Mri.removeInterference", options, ["axes", "coilAxis", "readoutAxis", "mask"])
    const recorded = parted(kspace, { ...options, detectors: checkVec("The array of detectors", detectors) }).detectors!
    const given = scanOf(kspace, options)
    const placed = reshape(recorded, [recorded.shape[0], ...given.shape])
    const { scan, ...found } = yield* withoutInterference(given, placed, new Ledger())
    if (found.taps === 0) return { kspace, ...found }
    const order = allAxes(scan.data.shape)
      .slice(1)
      .toSpliced(coilAxisOf(kspace, options) ?? 0, 0, 0)
    return { kspace: reshape(transpose(scan.data, order), kspace.shape), ...found }
  }).pipe(Effect.withSpan("schur.removeInterference"))
