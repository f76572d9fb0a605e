/** Samples that a spark has hit. Each would lay stripes over the whole image. */
import { applying } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { broadcast, multiply, subtract } from "../../vector/arithmetic.ts"
import { type Shape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { cellMeans, cellsOf, localMeans } from "../scan/cells.ts"
import { counted, type Ledger } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"

const LEAST_LENGTH = 16
/** A spike has this many times the power of all but a few of its neighbors, along every long axis. */
const PROMINENCE = { oneAxis: 300, moreAxes: 30 }
/** Measured neighbors on each side, and how many of them a burst may have hit too. */
const NEIGHBORS = 4
const BURST = 2
/** The echo stands out as a spike does. It lies this near to the center, or to the strongest neighborhood. */
const ECHO = 3
const FILLING_STEPS = 12

/** The power that all but `BURST` of the neighbors along one axis stay below; Infinity once that is above `limit`. */
const surroundings = (
  power: Float64Array,
  at: number,
  index: number,
  n: number,
  stride: number,
  limit: number,
): number => {
  let [found, strong, level] = [0, 0, 0]
  for (let side = -1; side <= 1; side += 2) {
    for (let k = side, taken = 0; taken < NEIGHBORS && index + k >= 0 && index + k < n; k += side) {
      const neighbor = power[at + k * stride]
      if (neighbor === 0) continue
      if (neighbor <= limit) level = Math.max(level, neighbor)
      else if (++strong > BURST) return Infinity
      taken++
      found++
    }
  }
  return found >= NEIGHBORS ? level : Infinity
}

const spikesIn = ({ data, shape, axes, trajectory }: Scan): Array<number> => {
  const [power, strides] = [powerOverCoils(data), stridesOf(shape)]
  const long = axes.filter((axis) => shape[axis] >= LEAST_LENGTH).toSorted((a, b) => b - a)
  const prominence = PROMINENCE[long.length > 1 ? "moreAxes" : "oneAxis"]
  const indexOf = (at: number, axis: number): number => Math.floor(at / strides[axis]) % shape[axis]
  const found: Array<number> = []
  for (let at = 0; long.length && at < power.length; at++) {
    let stands = power[at] > 0
    for (let k = 0; stands && k < long.length; k++)
      stands =
        surroundings(power, at, indexOf(at, long[k]), shape[long[k]], strides[long[k]], power[at] / prominence) <
        Infinity
    if (stands) found.push(at)
  }
  if (found.length === 0 || trajectory) return found

  const rest = power.slice()
  for (const at of found) rest[at] = 0
  const smooth = localMeans(rest, shape, long, 2)
  const echo = smooth.reduce((best, value, at) => (value > smooth[best] ? at : best), 0)
  const near = (at: number, center: (axis: number) => number): boolean =>
    long.every((axis) => Math.abs(indexOf(at, axis) - center(axis)) <= ECHO)
  // A pattern that fills the view has sharp peaks too, but in pairs about the center.
  const mirrorOf = (at: number): number =>
    axes.reduce((to, axis) => {
      const [n, index] = [shape[axis], indexOf(at, axis)]
      return to + strides[axis] * (((2 * (n >> 1) - index) % n) - index)
    }, at)
  return found.filter(
    (at) =>
      !near(at, (axis) => shape[axis] >> 1) &&
      !near(at, (axis) => indexOf(echo, axis)) &&
      power[mirrorOf(at)] < power[at] / 4,
  )
}

/** The values that leave the dark parts of each image darkest. Unlike a hole in the mask, they keep the readout fully sampled. */
function* filledIn(data: Vec, holes: Vec, shape: Shape, axes: ReadonlyArray<number>): Work<Vec> {
  const F = Op.fourier(data.shape, { axes: axes.map((axis) => axis + 1) })
  const images = shape.map((n, axis) => (axes.includes(axis) ? 1 : n))
  const imageOf = cellsOf(shape, images)
  let kspace = data
  for (let step = 0; step < FILLING_STEPS; step++) {
    const x = yield* applying(Op.adjoint(F), kspace)
    const weights = localMeans(powerOverCoils(x), shape, axes, 3).map((power) => power && 1 / power)
    const means = cellMeans(weights, shape, images)
    // Holes that are neighbors pull on each other, so a full step could overshoot.
    const shares = new Vec(
      shape,
      weights.map((weight, at) => weight && weight / means[imageOf[at]] / 2),
    )
    kspace = subtract(kspace, multiply(holes, yield* applying(F, multiply(shares, x))))
  }
  return kspace
}

export function* withoutSpikes(scan: Scan, ledger: Ledger): Work<Scan> {
  const spikes = ledger.allows("spikes") ? spikesIn(scan) : []
  if (spikes.length === 0) return scan
  ledger.note("spikes", `${counted(spikes.length, "spike")} in k-space ${spikes.length > 1 ? "were" : "was"} left out.`)
  const { shape, axes, mask } = scan
  const holes = new Vec(shape, allocate(sizeOf(shape)))
  for (const at of spikes) holes.re[at] = 1
  const kept = subtract(broadcast(mask, shape), holes)
  const data = multiply(scan.data, kept)
  return scan.trajectory ? { ...scan, data, mask: kept } : { ...scan, data: yield* filledIn(data, holes, shape, axes) }
}
