import { Vec } from "../../src/index.ts"
import type { Mri } from "../../src/mri/index.ts"
import { sizeOf } from "../shape.ts"
import * as Z from "./complex.ts"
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
