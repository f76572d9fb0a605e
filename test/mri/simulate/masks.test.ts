import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { toArrays } from "../../../src/vector/vec.ts"

const entries = (mask) => [...toArrays(mask).re]
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length

test.each([30, 31])("a line mask of %i lines keeps whole lines, the right number, and the center", (n) => {
  const mask = entries(Mri.lineMask([3, n], { axis: 1, fraction: 1 / 3, centerLines: 5, seed: 1 }))
  const row = mask.slice(0, n)
  expect(mask).toEqual([...row, ...row, ...row])
  expect(row.filter(Boolean)).toHaveLength(10)
  expect(row.slice(13, 18)).toEqual([1, 1, 1, 1, 1])
})

test("a sample is kept with the probability (1 − |kx|/(n/2))(1 − |ky|/(n/2))", () => {
  const masks = Array.from({ length: 4000 }, (_, seed) => entries(Mri.variableDensityMask([4, 8], { seed })))
  for (let i = 0; i < 32; i++) {
    const expected = (1 - Math.abs((i >> 3) - 2) / 2) * (1 - Math.abs((i % 8) - 4) / 4)
    const deviation = Math.sqrt((expected * (1 - expected)) / 4000)
    expect(Math.abs(mean(masks.map((mask) => mask[i])) - expected)).toBeLessThanOrEqual(4 * deviation)
  }
})

test.each([0.05, 0.3, 0.8, 1])("a variable density meets the fraction %f", (fraction) => {
  expect(mean(entries(Mri.variableDensityMask([256, 255], { fraction, seed: 2 })))).toBeCloseTo(fraction, 2)
})

test.each([
  (seed) => Mri.lineMask([64, 2], { axis: 0, fraction: 0.5, seed }),
  (seed) => Mri.variableDensityMask([16, 16], { seed }),
])("the seed decides the mask: %#", (make) => {
  expect(make(1)).toEqual(make(1))
  expect(make(1)).not.toEqual(make(2))
})

test("refuses a percentage, too many central lines and a missing seed", () => {
  expect(() => Mri.variableDensityMask([8], { fraction: 25, seed: 0 })).toThrow(/at most 1/)
  expect(() => Mri.lineMask([8], { axis: 0, fraction: 0.5, centerLines: 5, seed: 0 })).toThrow(/from 0 to 4/)
  expect(() => Mri.variableDensityMask([8], {})).toThrow(/seed/)
})
