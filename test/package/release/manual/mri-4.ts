import { Vec } from "schur"
import { Mri } from "schur/mri"

// A plane of 11 × 11 points, 10 mm apart, with one drop-out.
const values = Vec.real(
  Array.from({ length: 121 }, (_, k) => (k === 7 ? 0 : 50 + 0.01 * (k % 11))),
  [11, 11],
)
const map = { values, fieldUnit: "mT", positions: 10, lengthUnit: "mm" } as const
const fields = Mri.measuredField({ ...map, size: 16, fieldOfViewMeters: 0.07, anglesDegrees: [0, 45, 90] })
console.log(Mri.fieldEncoding({ ...fields, samples: 32, dwell: 5e-5 }).codomain) // [ 3, 32 ]
