import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { type Model, rootMeanSquare } from "./model.ts"

const [SIZE, ANGLES, SAMPLES] = [64, 72, 101]

/** The scan of `schur demo`. */
export const halbach = (): Model => {
  const anglesDegrees = Array.from({ length: ANGLES }, (_, i) => (360 * i) / ANGLES)
  const fields = Mri.halbachField({ size: SIZE, fieldOfViewMeters: 0.14, anglesDegrees })
  const A = Mri.fieldEncoding({ ...fields, samples: SAMPLES, dwell: 5e-6 })
  // The field is nearly symmetric about its center, so an empty lower half shows any aliasing.
  const phantom = Mri.sheppLogan(SIZE, { scale: 0.47, centerInHalfWidths: [0, 0.55] })
  const signal = Op.apply(A, phantom)
  const b = Mri.addNoise(signal, { amplitudeSnr: 20, seed: 0 })
  return {
    A,
    b,
    deviation: rootMeanSquare(Vec.subtract(b, signal)),
    reference: { title: "Phantom", image: phantom },
    white: 0.5,
    notes: [
      `A magnet turns around a phantom, and its uneven field encodes position: ${ANGLES} readouts of ${SAMPLES} samples.`,
    ],
  }
}
