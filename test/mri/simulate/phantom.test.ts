import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { toArrays } from "../../../src/vector/vec.ts"

const pixels = (size, options?) => toArrays(Mri.sheppLogan(size, options)).re

test("has the skull, the brain, the ventricles and the upper blob in their places", () => {
  const image = pixels(201)
  const at = (x, y) => image[Math.round(100 - 100 * y) * 201 + Math.round(100 + 100 * x)]
  expect([at(0, 0.9), at(0, 0), at(0.22, 0), at(0, 0.35), at(0, -0.35), at(0.9, 0.9)]).toEqual([1, 0.2, 0, 0.3, 0.2, 0])
  // The larger ventricle is on the left, and leans outward.
  expect([at(-0.32, 0.34), at(0.32, 0.34)]).toEqual([0, 0.2])
})

test("half the scale, moved up and right, is the small phantom in that quadrant", () => {
  const moved = pixels(64, { scale: 0.5, centerInHalfWidths: [0.5, 0.5] })
  expect(moved.filter((_, i) => i < 32 * 64 && i % 64 >= 32)).toEqual(pixels(32))
})

test("refuses a bad size or center", () => {
  expect(() => Mri.sheppLogan(2.5)).toThrow(/size must be/)
  expect(() => Mri.sheppLogan(8, { centerInHalfWidths: [0, NaN] })).toThrow(/two finite numbers/)
})
