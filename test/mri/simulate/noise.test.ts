import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import * as Vec from "../../../src/vector/index.ts"

test("the signal-to-noise ratio is one of amplitudes, and exact", () => {
  const signal = Vec.complex([3, 0], [0, 4])
  expect(Vec.norm(Vec.subtract(Mri.addNoise(signal, { amplitudeSnr: 20, seed: 1 }), signal))).toBeCloseTo(0.25, 14)
})

test("the deviation is shared by independent real and imaginary parts", () => {
  const { re, im } = Vec.toArrays(Mri.addNoise(Vec.zeros([100_000]), { deviation: 0.5, seed: 2 }))
  const moment = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0) / a.length
  expect(moment(re, re)).toBeCloseTo(0.125, 2)
  expect(moment(im, im)).toBeCloseTo(0.125, 2)
  expect(moment(re, im)).toBeCloseTo(0, 2)
})

test("the seed decides the noise", () => {
  const noise = (seed) => Mri.addNoise(Vec.zeros([4]), { deviation: 1, seed })
  expect(noise(1)).toEqual(noise(1))
  expect(noise(1)).not.toEqual(noise(2))
})

test.each([{}, { deviation: 1, amplitudeSnr: 1 }])("needs exactly one level, not %j", (level) => {
  expect(() => Mri.addNoise(Vec.zeros([4]), { ...level, seed: 0 })).toThrow(/exactly one/)
})
