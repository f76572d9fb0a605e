import { ShapeError, Vec } from "schur"
import { expect, test } from "vitest"
import { expectClose } from "../support/values.ts"

const z = Vec.complex([3, 0], [4, 1])

test("sums and products broadcast, and mix real with complex", () => {
  const column = Vec.real([10, 20], [2, 1])
  expectClose(Vec.add(column, z), Vec.complex([13, 10, 23, 20], [4, 1, 4, 1], [2, 2]), 0)
  expectClose(Vec.subtract(Vec.real([1]), z), Vec.complex([-2, 1], [-4, -1]), 0)
  expectClose(Vec.multiply(z, Vec.conjugate(z)), Vec.real([25, 1]), 0)
  expectClose(Vec.scale(z, { re: 0, im: 1 }), Vec.complex([-4, -1], [3, 0]), 0)
  expect(() => Vec.add(z, Vec.zeros([3]))).toThrow(ShapeError)
})

test("the inner product conjugates its first vector", () => {
  expect(Vec.dot(z, Vec.real([1, 2]))).toEqual({ re: 3, im: -6 })
  expect(() => Vec.dot(z, Vec.zeros([1, 2]))).toThrow(ShapeError)
})

test.each([1, 1e-200, 1e200])("norms and magnitudes hold at the scale %d", (unit) => {
  const v = Vec.scale(z, unit)
  expect(Vec.norm(v) / unit).toBeCloseTo(Math.sqrt(26), 14)
  expectClose(Vec.abs(v), Vec.real([5 * unit, unit]), 1e-15)
})
