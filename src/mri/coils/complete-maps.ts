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
import { Vec } from "../../vector/vec.ts"
import type { CalibrationRegion } from "./calibration-region.ts"
import { anyCoil } from "../scan/measured.ts"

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
  const power = powerOverCoils(images)
  const size = power.length
  for (let pixel = 0; pixel < size; pixel++) {
    let [fitRe, fitIm, a, b] = [0, 0, 0, 0]
    for (let at = pixel, k = 0; at < re.length; at += size, k += 2) {
      fitRe += re[at] * yRe[at] + im[at] * yIm[at]
      fitIm += re[at] * yIm[at] - im[at] * yRe[at]
      a += reference[k] * yRe[at] + reference[k + 1] * yIm[at]
      b += reference[k] * yIm[at] - reference[k + 1] * yRe[at]
    }
    if (!wanted(power[pixel], fitRe ** 2 + fitIm ** 2) || !(a || b)) continue
    // The phase follows the same mix of coils as ESPIRiT's, so there is no seam.
    const gain = 1 / (Math.hypot(a, b) * Math.sqrt(power[pixel]))
    for (let at = pixel; at < re.length; at += size) {
      re[at] = gain * (a * yRe[at] + b * yIm[at])
      im[at] = gain * (a * yIm[at] - b * yRe[at])
    }
  }
  return new Vec(maps.shape, re, im)
}

export function* completedMaps(
  maps: Vec,
  { kspace, lengths }: CalibrationRegion,
  reference: Float64Array,
  noise: number,
): Work<Vec> {
  const [coils, ...shape] = kspace.shape
  const toImages = Op.adjoint(Op.fourier(kspace.shape, { axes: allAxes(shape).map((axis) => axis + 1) }))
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
  const blurred = yield* applying(Op.compose(toImages, Op.diag(window, kspace.shape)), kspace)
  const floor = CLEAR * coils * noise ** 2
  const ringing = RINGING * powerOverCoils(blurred).reduce((most, power) => Math.max(most, power), 0)
  const least = Math.max(ringing, floor * mean(window.re.map((weight) => weight ** 2)))
  const widened = replaced(maps, blurred, reference, (power, explained) => explained === 0 && power > least)
  // Only a fully sampled scan has sharp images that do not fold over.
  if (mean(anyCoil(kspace).re) < 0.99) return widened
  const sharp = yield* applying(toImages, kspace)
  return replaced(
    widened,
    sharp,
    reference,
    (power, explained) => power - explained > Math.max(floor, RINGING * power, RINGING * ringing),
  )
}
