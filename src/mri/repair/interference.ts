/**
 * Interference that detectors have recorded beside the scan. Along a readout it is a short filter of their samples.
 * Reference: Srinivas and others, Magnetic Resonance in Medicine 87, 2022.
 */
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { broadcast, multiply, norm, reciprocal } from "../../vector/arithmetic.ts"
import { alongAxis, slice, transpose } from "../../vector/axes.ts"
import { allAxes, sizeOf } from "../../vector/shape.ts"
import { median } from "../../vector/statistics.ts"
import { allocate, reshape, Vec } from "../../vector/vec.ts"
import { localMeans } from "../scan/cells.ts"
import { brief, counted, type Ledger } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"
import { type Warning, warnIf } from "../scan/warning.ts"
import type { Channels, Recording } from "./coupling.ts"
import { echoContrasts, holdsSignal } from "./idle-coils.ts"
import { cleaned, runsOf } from "./runs.ts"

/** The taps with which changes of coupling are sought: at first, and then for good. */
const SEARCH_TAPS = [3, 5]
/** Runs whose remaining variances differ by this factor count by them. */
const UNEVEN = 2

export interface Removal {
  /** The length of the longest filter. It is 0 where the detectors held nothing useful, and the scan is then as it was. */
  readonly taps: number
  /** The runs of lines that had a coupling of their own. */
  readonly runs: number
  /** By how much the background of k-space has fallen. */
  readonly reductionDb: number
  readonly warnings: ReadonlyArray<Warning>
}

/** The scan's axes in one order of time, with the readout last. */
type Order = ReadonlyArray<number>

const ordersOf = ({ shape, axes, readoutAxis }: Scan): Array<Order> => {
  const longest = Math.max(...axes.map((axis) => shape[axis]))
  const readouts =
    readoutAxis === undefined ? axes.filter((axis) => shape[axis] >= Math.min(16, longest)) : [readoutAxis]
  return readouts.flatMap((readout) => {
    const rest = allAxes(shape).filter((axis) => axis !== readout)
    const slowest = rest.filter((axis) => shape[axis] > 1)
    const orders = slowest.map((slow) => [slow, ...rest.filter((axis) => axis !== slow)])
    return (orders.length ? orders : [rest]).map((order) => [...order, readout])
  })
}

const inOrder = (v: Vec, order: Order): Vec => transpose(v, [0, ...order.map((axis) => axis + 1)])

const outOfOrder = (v: Vec, order: Order): Vec => transpose(v, [0, ...order.map((_, axis) => order.indexOf(axis) + 1)])

const channelsOf = ({ shape, re, im }: Vec): Channels => ({ count: shape[0], re, im: im ?? allocate(re.length) })

/** Even weights, but for where the data is stronger than usual: the signal there must not be fitted. */
const weightsOf = ({ shape, axes, mask }: Scan, data: Vec): Vec => {
  const [measured, long] = [broadcast(mask, shape).re, axes.filter((axis) => shape[axis] >= 8)]
  const density = localMeans(measured, shape, long, 2)
  const power = localMeans(powerOverCoils(data), shape, long, 2).map((mean, at) => measured[at] && mean / density[at])
  const usual = 1.5 * median(power.filter(Boolean))
  return new Vec(
    [1, ...shape],
    power.map((local) => local && Math.min(1, usual / local)),
  )
}

const backgroundOf = (data: Vec): number => median(powerOverCoils(data).filter(Boolean))

/** `detectors` is shaped [detectors, …scan]. */
export function* withoutInterference(
  scan: Scan,
  detectors: Vec,
  ledger: Ledger,
): Work<Removal & { readonly scan: Scan }> {
  const { data, shape } = scan
  const unchanged = { scan, taps: 0, runs: 0, reductionDb: 0, warnings: [] }
  const sizes = Float64Array.from({ length: data.shape[0] }, (_, coil) => norm(slice(data, 0, coil)) || 1)
  const gains = alongAxis(sizes, 0, data.shape.length)
  const evened = multiply(data, reciprocal(gains))
  const recordingIn = (order: Order): Recording => {
    const samples = shape[order.at(-1)!]
    const [coils, recorded] = [evened, detectors].map((v) => channelsOf(inOrder(v, order)))
    return { lines: sizeOf(shape) / samples, samples, coils, detectors: recorded }
  }
  const rough = weightsOf(scan, evened)
  const tapsFor = ({ samples }: Recording, pass: number): number =>
    samples < 32 ? 1 : SEARCH_TAPS[detectors.shape[0] > 6 ? 0 : pass]
  const trials = yield* each(ordersOf(scan), function* (order) {
    const recording = recordingIn(order)
    return { order, runs: yield* runsOf(recording, inOrder(rough, order).re, tapsFor(recording, 0)) }
  })
  const { order, runs: first } = trials.reduce((best, trial) => (trial.runs.score < best.runs.score ? trial : best))
  const [recording, ordered] = [recordingIn(order), order.map((axis) => shape[axis])]
  const asData = ({ count, re, im }: Channels): Vec => outOfOrder(new Vec([count, ...ordered], re, im), order)

  // Once most of the interference is gone, what stands out is the signal alone.
  const pilot = yield* cleaned(recording, inOrder(rough, order).re, first, SEARCH_TAPS[1])
  const weights = inOrder(weightsOf(scan, asData(pilot.coils)), order).re
  const runs = yield* runsOf(recording, weights, tapsFor(recording, 1), first.cuts)
  const { coils, taps } = yield* cleaned(recording, weights, runs, Infinity)
  if (taps === 0) {
    ledger.note("interference", "The detectors explain nothing of the scan, which was left as it was.")
    return unchanged
  }

  const result = multiply(asData(coils), gains)
  const power = powerOverCoils(new Vec([coils.count, ...ordered], coils.re, coils.im))
  const { cuts } = runs
  const levels = cuts
    .slice(1)
    .map((last, k) => median(power.subarray(cuts[k] * recording.samples, last * recording.samples).filter(Boolean)))
  const usual = median(power.filter(Boolean))
  // A run in the center of k-space is louder for its signal, so only a good part of the lines can tell.
  const shares = allocate(recording.lines).map((_, line) => {
    const run = cuts.findLastIndex((cut) => cut <= line)
    const ratio = usual / levels[run]
    return cuts[run + 1] - cuts[run] >= recording.lines / 4 && Math.max(ratio, 1 / ratio) > UNEVEN ? ratio : 1
  })
  const counts = outOfOrder(new Vec([1, ...ordered.with(-1, 1)], shares), order)
  const own = shares.some((share) => share !== 1) ? reshape(counts, counts.shape.slice(1)) : undefined
  const reductionDb = 10 * Math.log10(backgroundOf(data) / backgroundOf(result))
  ledger.note(
    "interference",
    `Interference was taken out, by up to ${counted(taps, "tap")} in ${counted(levels.length, "run")} of lines. The background fell by ${brief(reductionDb)} dB.`,
  )
  const leaking = echoContrasts(detectors, powerOverCoils(data)).flatMap((contrast, k) =>
    holdsSignal(contrast) ? [k] : [],
  )
  return {
    // A noise scan holds the interference too.
    scan: {
      ...scan,
      data: result,
      noiseScan: undefined,
      averages: own && scan.averages ? multiply(own, scan.averages) : (own ?? scan.averages),
    },
    taps,
    runs: levels.length,
    reductionDb,
    warnings: warnIf(
      leaking.length,
      "detector-signal",
      `Detector ${leaking.join(", ")}, counted from 0, has an echo as a coil has, so a part of the signal may have been taken out. Leave it out of the detectors.`,
    ),
  }
}
