/**
 * ESPIRiT's maps are zero on a dim object beside a bright one, and wrong at the edges of a view that is filled.
 * Where they leave clear signal unexplained, the coils' own images give the map.
 */
import { applyingToEach } from "../../operator/core/apply.ts"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { multiply } from "../../vector/arithmetic.ts"
import { alongAxis } from "../../vector/axes.ts"
import type { Shape } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import type { Vec } from "../../vector/vec.ts"
import { dotOverCoils, powersOf } from "../scan/cells.ts"
import { resized } from "../scan/resize.ts"
import type { CalibrationRegion } from "./calibration-region.ts"
import type { Eigenmap } from "./refine.ts"

/** Signal is clear at this many times the power of the noise in all coils. */
const CLEAR = 8
/** The blurred image rings at this share of its peak power. */
const RINGING = 1e-4
/** A value so far above any eigenvalue that the pixels between this one and a cropped one keep their map too. */
const SURE = 4

/** Gives the wanted pixels the map that the coils' images show. The maps must be the caller's own, since they change. */
const replace = (
  maps: Vec,
  images: Vec,
  reference: Float64Array,
  wanted: (pixel: number, power: number) => boolean,
): void => {
  const [re, im, yRe, yIm, power] = [maps.re, maps.im!, images.re, images.im!, powerOverCoils(images)]
  const size = power.length
  for (let pixel = 0; pixel < size; pixel++) {
    if (!wanted(pixel, power[pixel])) continue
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
}

const toImages = (shape: Shape): Op.Operator => Op.adjoint(Op.fourier(shape))

export interface Blurred {
  /** Each coil's image from the calibration region alone, which does not fold over. */
  readonly images: Vec
  /** The power over all coils that is clear of the noise and the ringing there, and the same for sharp images. */
  readonly least: number
  readonly floor: number
  readonly ringing: number
}

/** On a grid of the given shape, which holds the region. */
export function* blurredImages(
  { kspace: whole, lengths }: CalibrationRegion,
  shape: Shape,
  noise: number,
): Work<Blurred> {
  const kspace = shape.reduce((v, n, axis) => resized(v, axis + 1, n), whole)
  const [coils] = kspace.shape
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
  const images = yield* applyingToEach(Op.compose(toImages(shape), Op.diag(window, shape)), kspace)
  const floor = CLEAR * coils * noise ** 2
  const ringing = RINGING * powerOverCoils(images).reduce((most, power) => Math.max(most, power), 0)
  const least = Math.max(ringing, floor * mean(window.re.map((weight) => weight ** 2)))
  return { images, floor, least, ringing: (ringing * kspace.re.length) / whole.re.length }
}

/** |mapsᴴ·images|² at each pixel. */
export const explainedBy = (maps: Vec, images: Vec): Float64Array => powersOf(dotOverCoils(maps, images))

/** Gives a map to the pixels with signal that would be cropped. */
export const widen = (
  { vectors, values }: Eigenmap,
  crop: number,
  { images, least }: Blurred,
  reference: Float64Array,
): void => {
  replace(vectors, images, reference, (pixel, power) => {
    const wanted = values[pixel] < crop && power > least
    if (wanted) values[pixel] = SURE
    return wanted
  })
}

/** For a fully sampled scan, whose sharp images do not fold over. */
export function* sharpen(maps: Vec, kspace: Vec, { floor, ringing }: Blurred, reference: Float64Array): Work<void> {
  const images = yield* applyingToEach(toImages(kspace.shape.slice(1)), kspace)
  const explained = explainedBy(maps, images)
  replace(
    maps,
    images,
    reference,
    (pixel, power) => power - explained[pixel] > Math.max(floor, RINGING * power, RINGING * ringing),
  )
}
