/**
 * ESPIRiT's maps are zero on a dim object beside a bright one, and wrong at the edges of a view that is filled.
 * Where they leave clear signal unexplained, the coils' own images give the map.
 */
import { applying } from "../../operator/core/apply.ts"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { multiply } from "../../vector/arithmetic.ts"
import { alongAxis } from "../../vector/axes.ts"
import { allAxes } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import type { CalibrationRegion } from "./calibration-region.ts"

/** Signal is clear at this many times the power of the noise in all coils. */
const CLEAR = 8
/** The blurred image rings at this share of its peak power. */
const RINGING = 1e-4

/** Replaces the map wherever `wanted` says so, given the power there and the part of it that the map explains. */
const replaced = (
  maps: Vec,
  images: Vec,
  reference: Float64Array,
  wanted: (power: number, explained: number) => boolean,
): Vec => {
  const [re, im, yRe, yIm] = [maps.re.slice(), maps.im!.slice(), images.re, images.im!]
  const [power, explained] = [powerOverCoils(images), explainedBy(maps, images)]
  const size = power.length
  for (let pixel = 0; pixel < size; pixel++) {
    if (!wanted(power[pixel], explained[pixel])) continue
    let [a, b] = [0, 0]
    for (let at = pixel, k = 0; at < re.length; at += size, k += 2) {
      a += reference[k] * yRe[at] + reference[k + 1] * yIm[at]
      b += reference[k] * yIm[at] - reference[k + 1] * yRe[at]
    }
    if (!(a || b)) continue
    // The phase follows the same mix of coils as ESPIRiT's, so there is no seam.
    const gain = 1 / (Math.hypot(a, b) * Math.sqrt(power[pixel]))
    for (let at = pixel; at < re.length; at += size) {
      re[at] = gain * (a * yRe[at] + b * yIm[at])
      im[at] = gain * (a * yIm[at] - b * yRe[at])
    }
  }
  return new Vec(maps.shape, re, im)
}

const toImages = ({ shape }: Vec): Op.Operator => Op.adjoint(Op.fourier(shape, { axes: allAxes(shape).slice(1) }))

export interface Blurred {
  /** Each coil's image from the calibration region alone, which does not fold over. */
  readonly images: Vec
  /** The power over all coils that is clear of the noise and the ringing there, and the same for sharp images. */
  readonly least: number
  readonly floor: number
  readonly ringing: number
}

export function* blurredImages({ kspace, lengths }: CalibrationRegion, noise: number): Work<Blurred> {
  const [coils, ...shape] = kspace.shape
  const hann = (n: number, axis: number): Vec => {
    const reach = (lengths[axis] + 1) >> 1
    const at = (k: number): number => (Math.abs(k) < reach ? Math.cos((Math.PI * k) / (2 * reach)) ** 2 : 0)
    return alongAxis(
      new Float64Array(n).map((_, k) => at(k - (n >> 1))),
      axis,
      shape.length,
    )
  }
  const window = shape.map(hann).reduce(multiply)
  const images = yield* applying(Op.compose(toImages(kspace), Op.diag(window, kspace.shape)), kspace)
  const floor = CLEAR * coils * noise ** 2
  const ringing = RINGING * powerOverCoils(images).reduce((most, power) => Math.max(most, power), 0)
  return { images, floor, ringing, least: Math.max(ringing, floor * mean(window.re.map((weight) => weight ** 2))) }
}

/** |mapsᴴ·images|² at each pixel. */
export const explainedBy = ({ re, im }: Vec, { shape, re: yRe, im: yIm }: Vec): Float64Array =>
  allocate(re.length / shape[0]).map((_, pixel, { length }) => {
    let [a, b] = [0, 0]
    for (let at = pixel; at < re.length; at += length) {
      a += re[at] * yRe[at] + im![at] * yIm![at]
      b += re[at] * yIm![at] - im![at] * yRe[at]
    }
    return a * a + b * b
  })

/** Gives a map to the pixels with signal that have none. */
export const widenedMaps = (maps: Vec, { images, least }: Blurred, reference: Float64Array): Vec =>
  replaced(maps, images, reference, (power, explained) => explained === 0 && power > least)

/** For a fully sampled scan, whose sharp images do not fold over. */
export function* sharpenedMaps(
  maps: Vec,
  kspace: Vec,
  { floor, ringing }: Blurred,
  reference: Float64Array,
): Work<Vec> {
  return replaced(
    maps,
    yield* applying(toImages(kspace), kspace),
    reference,
    (power, explained) => power - explained > Math.max(floor, RINGING * power, RINGING * ringing),
  )
}
