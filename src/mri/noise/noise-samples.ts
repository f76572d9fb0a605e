/** Samples that are mostly noise, taken from a scan or its noise scan. Each set is shaped [coils, …], with the scan's variance. */
import { adjoint } from "../../operator/algebra/adjoint.ts"
import { applying, applyingToEach } from "../../operator/core/apply.ts"
import { compose } from "../../operator/algebra/compose.ts"
import { diag } from "../../operator/algebra/diagonal.ts"
import { fourier } from "../../operator/kinds/fourier.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { add, broadcast, broadcastOffsets, multiply, pick, scale } from "../../vector/arithmetic.ts"
import { alongAxis, range } from "../../vector/axes.ts"
import { axisView } from "../../vector/shape.ts"
import { mean, quantile } from "../../vector/statistics.ts"
import { reshape, Vec } from "../../vector/vec.ts"
import { echoOffset } from "../scan/echo.ts"
import type { Scan } from "../scan/scan.ts"
import { radiiOf } from "../scan/trajectory.ts"

/** Shorter axes hold too few frequencies to tell detail from bulk. */
export const LEAST_LENGTH = 16
const LEAST_DIFFERENCES = 100

export interface Samples {
  readonly values: Vec
  /** Filtering and undersampling tie neighbors together. This is the share of the samples that count. */
  readonly independent: number
}

const rootAverages = ({ averages, mask }: Scan): Vec =>
  averages ? multiply(mask, new Vec(averages.shape, averages.re.map(Math.sqrt))) : mask

/** The image after a filter along each long k-space axis, which is a function of the angle from the echo. */
function* filtered(scan: Scan, gainAt: (angle: number) => number): Work<Samples> {
  const { data, shape, axes, mask } = scan
  const filters = axes
    .filter((axis) => shape[axis] >= LEAST_LENGTH)
    .map((axis) => {
      const n = shape[axis]
      const echo = (n >> 1) + echoOffset(data, axis)
      return alongAxis(
        new Float64Array(n).map((_, k) => gainAt((Math.PI * (k - echo)) / n)),
        axis,
        shape.length,
      )
    })
  const filter = filters.reduce(multiply, mask)
  const squares = multiply(filter, filter)
  const gain = Math.sqrt(mean(squares.re)) || 1
  const weights = diag(scale(multiply(filter, rootAverages(scan)), 1 / gain), shape)
  const values = yield* applyingToEach(compose(adjoint(fourier(shape, { axes })), weights), data)
  return { values, independent: gain ** 4 / (mean(multiply(squares, squares).re) || 1) }
}

/** The image after differences of the given order along each k-space axis. Edges remain, but they are sparse. */
export const fineDetail = (scan: Scan, order: number): Work<Samples> =>
  filtered(scan, (angle) => Math.abs(Math.sin(angle)) ** order)

/** The image without its ringing, so that nothing but noise reaches its dark parts. */
export const darkDetail = (scan: Scan): Work<Samples> => filtered(scan, (angle) => Math.cos(angle) ** 2)

/** Fourth differences, scaled to keep the variance of white noise. */
const TAPS = [1, -4, 6, -4, 1].map((tap) => tap / Math.sqrt(70))

/**
 * Off the grid: the measured samples that lie farthest out in k-space, as they are and as differences along each axis.
 * Along the readout the signal is smooth, since the object is narrower than the band, and the differences remove it.
 */
export const outerSamples = (scan: Scan): ReadonlyArray<Vec> => {
  const { shape, axes } = scan
  const { shape: layout, re: radii } = radiiOf(scan.trajectory!)
  const [points, measured] = [broadcastOffsets(layout, shape), broadcast(scan.mask, shape).re]
  const least = quantile(radii, 0.8)
  const outer = points.map((_, at) => at).filter((at) => measured[at] && radii[points[at]] >= least)
  const data = multiply(scan.data, rootAverages(scan))
  const gather = (places: Int32Array, shift: number): Vec => {
    const offsets = new Int32Array(data.shape[0] * places.length).map(
      (_, at) => Math.floor(at / places.length) * measured.length + places[at % places.length] + shift,
    )
    return pick(data, offsets, [data.shape[0], places.length])
  }
  const differences = (axis: number): Vec => {
    const { length, inner } = axisView(shape, axis)
    const whole = outer.filter(
      (at) =>
        (Math.floor(at / inner) % length) + TAPS.length <= length && TAPS.every((_, tap) => measured[at + tap * inner]),
    )
    return TAPS.map((weight, tap) => scale(gather(whole, tap * inner), weight)).reduce(add)
  }
  const along = axes.filter((axis) => shape[axis] >= LEAST_LENGTH && axis === (scan.readoutAxis ?? axis))
  return [gather(outer, 0), ...along.map(differences).filter(({ shape }) => shape[1] >= LEAST_DIFFERENCES)]
}

/** The noise scan cut into readouts of the given length and transformed: [coils, readouts, length]. */
export function* noiseSpectra(noiseScan: Vec, length: number): Work<Vec | undefined> {
  const [coils, samples] = noiseScan.shape
  const count = Math.floor(samples / length)
  if (count === 0) return undefined
  const shape = [coils, count, length]
  return yield* applying(adjoint(fourier(shape, { axes: [2] })), reshape(range(noiseScan, 1, 0, count * length), shape))
}
