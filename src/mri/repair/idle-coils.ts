/** Channels that hold no signal: dead coils, and detectors of interference that were stored as coils. */
import { add, broadcast, dot, multiply, norm } from "../../vector/arithmetic.ts"
import { alongAxis } from "../../vector/axes.ts"
import { sizeOf } from "../../vector/shape.ts"
import { mean, median, quantile } from "../../vector/statistics.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { localMeans, powersOf } from "../scan/cells.ts"
import type { Ledger } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"
import { radiiOf } from "../scan/trajectory.ts"
import { type Warning, warnIf } from "../scan/warning.ts"

/** The strongest samples of a scan's best channel, which are its echo. */
const ECHO_SAMPLES = 32
/** The power there over the mean: a channel with signal is above the one, and one without is below the other. */
const CONTRAST = { signal: 15, none: 2.5 }
/** A detector picks up what other channels do. */
const CORRELATION = 0.3

/** For each channel of an array, its power at the echo of `reference` over its mean power. */
export const echoContrasts = ({ shape, re, im }: Vec, reference: Float64Array): Array<number> => {
  const least = quantile(reference, Math.max(0.5, 1 - ECHO_SAMPLES / reference.length))
  const size = reference.length
  return Array.from({ length: shape[0] }, (_, channel) => {
    let [atEcho, echoes, all, count] = [0, 0, 0, 0]
    for (let at = 0, i = channel * size; at < size; at++, i++) {
      const power = re[i] * re[i] + (im ? im[i] * im[i] : 0)
      all += power
      if (reference[at] > 0) count++
      if (reference[at] <= least) continue
      atEcho += power
      echoes++
    }
    return all && atEcho / echoes / (all / count)
  })
}

/** With every channel at one norm, a loud detector cannot pass for the echo. */
const evenedPower = (channels: ReadonlyArray<Vec>): Float64Array => {
  const power = allocate(channels[0].re.length)
  for (const channel of channels) {
    const [{ re, im }, gain] = [channel, 1 / (norm(channel) || 1)]
    for (let at = 0; at < power.length; at++) power[at] += (gain * re[at]) ** 2 + (im ? (gain * im[at]) ** 2 : 0)
  }
  return power
}

/** Grows with each sample's distance from the center of k-space. */
const distancesOf = ({ shape, axes, trajectory }: Scan): Float64Array => {
  const along = (axis: number): Vec =>
    alongAxis(
      allocate(shape[axis]).map((_, k) => (k / shape[axis] - 0.5) ** 2),
      axis,
      shape.length,
    )
  return broadcast(trajectory ? radiiOf(trajectory) : axes.map(along).reduce(add), shape).re
}

/** Whether a channel is louder in the inner half of the measured samples than in the outer half, as noise is not. */
const fadesOutward = (channel: Vec, distances: Float64Array, reference: Float64Array): boolean => {
  const [middle, powers] = [median(distances.filter((_, at) => reference[at] > 0)), powersOf(channel)]
  const levelIn = (inner: boolean): number =>
    mean(powers.filter((_, at) => reference[at] > 0 && distances[at] < middle === inner))
  return levelIn(true) > CONTRAST.none * levelIn(false)
}

export const holdsSignal = (contrast: number): boolean => contrast > CONTRAST.signal

const showCoils = (coils: ReadonlyArray<number>): string => `${coils.length > 1 ? "Coils" : "Coil"} ${coils.join(", ")}`

export interface IdleCoils {
  /** 0 for each dead coil, if there is one. It broadcasts to the data. */
  readonly live: Vec | undefined
  readonly warnings: ReadonlyArray<Warning>
}

/** `numbers` has the number by which the user knows each coil. */
export const idleCoils = (scan: Scan, numbers: ReadonlyArray<number>, ledger: Ledger): IdleCoils => {
  const { data, shape, axes } = scan
  const [count] = data.shape
  if (count === 1 || sizeOf(shape) < 8 * ECHO_SAMPLES) return { live: undefined, warnings: [] }
  const planeOf = (values: Float64Array, coil: number): Float64Array =>
    values.subarray(coil * sizeOf(shape), (coil + 1) * sizeOf(shape))
  const coils = Array.from(
    { length: count },
    (_, coil) => new Vec(shape, planeOf(data.re, coil), data.im && planeOf(data.im, coil)),
  )
  const reference = evenedPower(coils)
  const rough = echoContrasts(data, reference)
  if (!rough.some(holdsSignal) || rough.every(holdsSignal)) return { live: undefined, warnings: [] }
  // A channel's own peaks would pass for an echo, so only the clearest says where it is.
  const best = rough.indexOf(Math.max(...rough))
  const contrasts = echoContrasts(data, localMeans(powersOf(coils[best]), shape, axes, 1))
  const all = [...coils.keys()]
  // Under a steep phase each coil has its signal elsewhere in k-space, so missing that echo is not enough.
  const idle = all.filter(
    (coil) => contrasts[coil] < CONTRAST.none && !fadesOutward(coils[coil], distancesOf(scan), reference),
  )
  if (idle.length === 0) return { live: undefined, warnings: [] }

  const limit = quantile(reference, 0.8)
  const outskirts = new Vec(
    shape,
    reference.map((power) => Number(power <= limit)),
  )
  const quiet = coils.map((coil) => multiply(coil, outskirts))
  const listens = (coil: number): boolean =>
    all.some((other) => {
      const { re, im } = dot(quiet[coil], quiet[other])
      return other !== coil && Math.hypot(re, im) > CORRELATION * norm(quiet[coil]) * norm(quiet[other])
    })
  const detectors = idle.filter(listens)
  const dead = ledger.allows("dead-coils") ? idle.filter((coil) => !detectors.includes(coil)) : []
  const named = (list: ReadonlyArray<number>): Array<number> => list.map((coil) => numbers[coil])
  if (dead.length) ledger.note("dead-coils", `${showCoils(named(dead))}: no signal, and left out.`)
  return {
    live: dead.length
      ? alongAxis(
          Float64Array.from(all, (coil) => Number(!dead.includes(coil))),
          0,
          data.shape.length,
        )
      : undefined,
    warnings: warnIf(
      detectors.length,
      "detector-coil",
      `${showCoils(named(detectors))}: no signal, but the noise of the others, as a detector of interference has. Use --detector-coils ${named(detectors).join()}.`,
    ),
  }
}
