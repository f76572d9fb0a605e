/** From k-space as it was stored to a scan that holds only signal and noise. */
import type { Work } from "../../runtime/machine/work.ts"
import { multiply } from "../../vector/arithmetic.ts"
import { checkAxes } from "../../vector/shape.ts"
import { reshape, type Vec } from "../../vector/vec.ts"
import { doubtsAbout } from "../evidence/doubts.ts"
import { idleCoils } from "../repair/idle-coils.ts"
import { withoutInterference } from "../repair/interference.ts"
import { withoutOffset } from "../repair/offset.ts"
import { averaged } from "../repair/repeats.ts"
import { withoutSpikes } from "../repair/spikes.ts"
import type { Ledger } from "../scan/correction.ts"
import { axesBesideCoils } from "../scan/scan.ts"
import { type DetectorOptions, parted } from "./detectors.ts"
import { prepare, type Prepared, type PrepareOptions } from "./prepare.ts"

export interface Mended extends Prepared {
  /** The axes of the scan whose images share their coil maps. */
  readonly series: ReadonlyArray<number>
  /** Those between repeats, with the noise of their mean. */
  readonly differences: Vec | undefined
  /** 0 for each dead coil, if there is one. */
  readonly live: Vec | undefined
}

/** Detectors and repeats are always used. Faults are looked for only if the image is not to be the `plain` one. */
export function* mend(all: Vec, asked: PrepareOptions & DetectorOptions, plain: boolean, ledger: Ledger): Work<Mended> {
  const { stored, options, coils, detectors } = parted(all, asked)
  const prepared = prepare(stored, options)
  const [warnings, numbers] = [[...prepared.warnings], axesBesideCoils(prepared.kspace, options)]
  const inScan = (name: string, axes: ReadonlyArray<number>): Array<number> =>
    checkAxes(name, prepared.kspace.shape, axes).map((axis) => numbers.indexOf(axis))
  let { scan } = prepared
  if (detectors) {
    const removal = yield* withoutInterference(scan, reshape(detectors, [detectors.shape[0], ...scan.shape]), ledger)
    warnings.push(...removal.warnings)
    scan = removal.scan
  }
  if (!plain) scan = yield* withoutSpikes(withoutOffset(scan, ledger), ledger)
  const { repeatAxis, seriesAxes = [] } = options
  const mean =
    repeatAxis === undefined ? undefined : averaged(scan, inScan("The axis of the repeats", [repeatAxis])[0], ledger)
  scan = mean?.scan ?? scan
  const { live, warnings: ofCoils } = plain ? { live: undefined, warnings: [] } : idleCoils(scan, coils, ledger)
  const alive = (v: Vec): Vec => (live ? multiply(v, live) : v)
  return {
    ...prepared,
    scan: { ...scan, data: alive(scan.data) },
    warnings: [...warnings, ...(scan.trajectory ? [] : doubtsAbout(scan, numbers)), ...ofCoils],
    series: inScan("The axes of series", seriesAxes),
    differences: mean?.differences && alive(mean.differences),
    live,
  }
}
