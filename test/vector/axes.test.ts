import { InputError, ShapeError, Vec } from "schur"
import { expect, test } from "vitest"
import { expectClose } from "../support/values.ts"

const v = Vec.real([0, 1, 2, 3, 4, 5], [2, 1, 3])

test("transpose reverses the axes, or takes their order", () => {
  expectClose(Vec.transpose(v), Vec.real([0, 3, 1, 4, 2, 5], [3, 1, 2]), 0)
  expectClose(Vec.transpose(v, [-1, 0, 1]), Vec.real([0, 3, 1, 4, 2, 5], [3, 2, 1]), 0)
  expect(() => Vec.transpose(v, [0, 1])).toThrow(ShapeError)
})

test("slice drops an axis, and stack adds one", () => {
  expectClose(Vec.slice(v, -1, 2), Vec.real([2, 5], [2, 1]), 0)
  expectClose(Vec.stack([Vec.slice(v, 0, 0), Vec.slice(v, 0, 1)]), v, 0)
  expectClose(Vec.stack([Vec.real([1]), Vec.complex([2], [3])]), Vec.complex([1, 2], [0, 3], [2, 1]), 0)
  expect(() => Vec.slice(v, 0, 2)).toThrow(InputError)
  expect(() => Vec.stack([v, Vec.zeros([6])])).toThrow(ShapeError)
})
