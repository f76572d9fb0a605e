import { InputError, MemoryError, ShapeError, Vec } from "schur"
import { expect, test } from "vitest"

test("a vector shares no memory with what it is made from or read into", () => {
  const [re, im, shape] = [Float64Array.of(1, 2), [3, 4], [1, 2]]
  const v = Vec.complex(re, im, shape)
  for (const list of [re, im, shape, ...Object.values(Vec.toArrays(v))]) list.fill(9)
  expect(Vec.toArrays(v)).toEqual({ shape: [1, 2], re: Float64Array.of(1, 2), im: Float64Array.of(3, 4) })
  expect(() => (v.shape[0] = 2)).toThrow(TypeError)
})

test("a real vector reads with zero imaginary parts", () => {
  expect(Vec.toArrays(Vec.real(Int16Array.of(1, -2))).im).toEqual(new Float64Array(2))
  expect([Vec.real([1]), Vec.complex([1], [0])].map(Vec.isReal)).toEqual([true, false])
})

test.each([
  ["the shape [2, 2] needs 4 values, but there are 3", ShapeError, () => Vec.real([1, 2, 3], [2, 2])],
  ["2 real and 1 imaginary parts", ShapeError, () => Vec.complex([1, 2], [1])],
  ["Vec.reshape: the shape [3]", ShapeError, () => Vec.reshape(Vec.zeros([2]), [3])],
  ["not [-1]", ShapeError, () => Vec.zeros([-1])],
  [
    "give a flat list and a shape",
    InputError,
    () =>
      Vec.real([
        [1, 2],
        [3, 4],
      ]),
  ],
  ["a list of numbers", InputError, () => Vec.real("12")],
  ["does not fit in memory", MemoryError, () => Vec.zeros([2 ** 20, 2 ** 20])],
  ["The seed must be a whole number", InputError, () => Vec.random([2], {})],
])("refuses: %s", (text, kind, act) => {
  expect(act).toThrow(kind)
  expect(act).toThrow(text)
})

test.each([true, false])("noise is seeded, with mean 0 and mean square 1 (complex: %s)", (complex) => {
  const [v, again, other] = [1, 1, 2].map((seed) => Vec.random([10_000], { seed, complex }))
  expect(Vec.norm(Vec.subtract(v, again))).toBe(0)
  // Each of these means has a standard deviation of about 0.01.
  expect(Vec.norm(v) ** 2 / 10_000).toBeCloseTo(1, 1)
  expect(Vec.dot(v, other).re / 10_000).toBeCloseTo(0, 1)
  expect(Vec.toArrays(v).re.reduce((sum, value) => sum + value) / 10_000).toBeCloseTo(0, 1)
})
