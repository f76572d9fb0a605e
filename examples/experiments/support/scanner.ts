import type { Op } from "schur"
import { Mri } from "schur/mri"

/** A Halbach magnet that turns by 5° between 72 readouts of 101 samples, over a field of view of 14 cm. */
export const rotatingMagnet = (size: number): Op.Operator => {
  const anglesDegrees = Array.from({ length: 72 }, (_, i) => 5 * i)
  const field = Mri.halbachField({ size, fieldOfViewMeters: 0.14, anglesDegrees })
  return Mri.fieldEncoding({ ...field, samples: 101, dwell: 5e-6 })
}

/** The field is nearly symmetric about its center, so the head lies in the upper half and aliasing shows in the lower. */
export const OFF_CENTER: Mri.PhantomOptions = { scale: 0.47, centerInHalfWidths: [0, 0.55] }
