import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { toArrays } from "../../../src/vector/vec.ts"

const grid = { size: 5, fieldOfViewMeters: 0.1, anglesDegrees: [0] }

test.each([0, 30, 90, 120, 200, -45, 675])("one dipole turned by %i° has the textbook field", (degrees) => {
  const magnet = { magnetsPerRing: 1, rings: 1, radiusMeters: 0.2, sideMeters: 0.01, remanenceTesla: 1, ovality: 0 }
  const { re } = toArrays(Mri.halbachField({ ...grid, anglesDegrees: [degrees], magnet }).fields)
  const turn = (degrees * Math.PI) / 180
  re.forEach((field, i) => {
    const dx = 0.02 * ((i % 5) - 2) - 0.2 * Math.cos(turn)
    const dy = 0.02 * (2 - Math.floor(i / 5)) - 0.2 * Math.sin(turn)
    const expected =
      ((1e-6 / (4 * Math.PI)) * (3 * Math.cos(Math.atan2(dy, dx) - turn) ** 2 - 1)) / Math.hypot(dx, dy) ** 3
    expect(field / expected).toBeCloseTo(1, 12)
  })
})

test.each([400, 401])("a perfect cylinder of %i rings has the uniform field of line dipoles", (rings) => {
  const { fields, centerField } = Mri.halbachField({ ...grid, magnet: { rings, ovality: 0, imbalance: 0 } })
  const expected = (24 * 1.3 * 0.018 ** 3) / (2 * Math.PI * 0.025 * 0.15 ** 2)
  for (const field of [centerField, ...toArrays(fields).re]) expect(field / expected).toBeCloseTo(1, 5)
})

test.each([
  [{ fieldOfViewMeters: 140 }, /fit in the bore/],
  [{ anglesDegrees: [] }, /one or more angles/],
  [{ anglesDegrees: [NaN] }, /anglesDegrees\[0\]/],
  [{ magnet: { radius: 1 } }, /does not take "radius"/],
])("refuses %j", (change, message) => {
  expect(() => Mri.halbachField({ ...grid, ...change })).toThrow(message)
})
