import { Vec } from "../../src/index.ts"
import type { Mri } from "../../src/mri/index.ts"
import { indicesOf, sizeOf } from "../shape.ts"
import * as Z from "./complex.ts"
import { fourier } from "./definitions.ts"
import * as M from "./matrix.ts"

/** The signal equation, summed term by term. */
export const fieldEncoding = (options: Mri.FieldEncodingOptions): M.Matrix => {
  const { centerField, samples, dwell, startTime = 0, gamma = 267e6, t2 = Infinity, sensitivity } = options
  const [readouts, ...image] = options.fields.shape
  const [pixels, count] = [sizeOf(image), readouts * samples]
  const fields = Vec.toArrays(options.fields).re
  const decay = typeof t2 === "number" ? new Float64Array(pixels).fill(t2) : Vec.toArrays(t2).re
  const coils = sensitivity ? M.fromVec(sensitivity, pixels) : M.tabulate(1, pixels, () => 1)
  return M.tabulate(coils.rows * count, pixels, (row, pixel) => {
    const field = fields[Math.floor((row % count) / samples) * pixels + pixel]
    const time = startTime + (row % samples) * dwell
    const size = ((field / centerField) ** 2 * Math.exp(-time / decay[pixel])) / Math.sqrt(count)
    return Z.multiply(M.at(coils, Math.floor(row / count), pixel), Z.polar(size, -gamma * (field - centerField) * time))
  })
}

/** The Fourier transform, with each pixel's signal times exp(−2πi·f·t) at the time t of each sample. */
export const offResonance = (options: Required<Omit<Mri.OffResonanceOptions, "accuracy">>): M.Matrix => {
  const { readoutAxis, dwellSeconds, shiftSeconds, axes } = options
  const { shape, re: hertz } = Vec.toArrays(options.frequenciesHz)
  const [F, indices] = [fourier(shape, axes, true), indicesOf(shape)]
  return M.tabulate(F.rows, F.columns, (row, pixel) => {
    const time = (indices[row][readoutAxis] - Math.floor(shape[readoutAxis] / 2)) * dwellSeconds + shiftSeconds
    return Z.multiply(M.at(F, row, pixel), Z.polar(1, -2 * Math.PI * hertz[pixel] * time))
  })
}

/** One diagonal for each coil, stacked. */
export const coils = (maps: Vec.Vec): M.Matrix => {
  const [entries, pixels] = [M.fromVec(maps), sizeOf(maps.shape.slice(1))]
  return M.tabulate(entries.rows, pixels, (row, pixel) => (row % pixels === pixel ? M.at(entries, row) : 0))
}
