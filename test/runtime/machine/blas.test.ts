import { Vec } from "schur"
import { describe, expect, test } from "vitest"
import * as blas from "../../../src/runtime/machine/blas.ts"
import { Machine } from "../../../src/runtime/machine/machine.ts"
import { openPlan } from "../../../src/runtime/machine/plan.ts"
import { expectClose } from "../../support/values.ts"

describe.each(["float64", "float32"])("%s", (precision) => {
  const plan = openPlan(true, precision, new Machine())

  test.each([1, 2, 3, 5, 15, 17, 2047, 2048, 2049, 4101])(
    "updates of %d entries are right, and stay inside them",
    (n) => {
      const [x, y] = [1, 2].map((seed) => Vec.random([n], { seed, complex: true }))
      const [first, second, whole] = [plan.upload(x), plan.upload(y), plan.vector(n + 9)]
      const out = plan.part(whole, 1, n)
      const combined = Vec.add(Vec.scale(x, 2), Vec.scale(y, -0.5))

      const squares = blas.combineAndMeasure(plan, out, 2, first, -0.5, second)
      expectClose(plan.read(out, [n]), combined, 4 * plan.epsilon)
      const summed = 4 * plan.epsilon * Math.sqrt(n)
      expect(Math.abs(squares / Vec.norm(combined) ** 2 - 1)).toBeLessThan(summed)
      expect(Math.abs(blas.dot(plan, first, second) - Vec.dot(x, y).re)).toBeLessThan(
        summed * Vec.norm(x) * Vec.norm(y),
      )
      blas.multiply(plan, out, first, second)
      expectClose(plan.read(out, [n]), Vec.multiply(x, y), 4 * plan.epsilon)
      blas.fill(plan, out, 0)
      expect(blas.squaredNorm(plan, whole)).toBe(0)
    },
  )
})

test("a borrowed buffer is its caller's alone, and is lent again once it is back", () => {
  const plan = openPlan(true, "float64", new Machine())
  const planes = (buffer) => [buffer.re, buffer.im]
  const nested = () => plan.borrow(9, (outer) => [...planes(outer), plan.borrowReal(9, (inner) => inner.re)])
  const first = nested()
  expect(new Set(first).size).toBe(3)
  expect(() => plan.borrow(9, () => JSON.parse("{"))).toThrow()
  expect(nested()).toEqual(first)
})
