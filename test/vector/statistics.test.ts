import fc from "fast-check"
import { expect, test } from "vitest"
import { quantile } from "../../src/vector/statistics.ts"

test("a quantile is the entry of that rank, also among ties", () =>
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60, size: "max" }),
      fc.double({ min: 0, max: 1, noNaN: true }),
      (values, share) => {
        expect(quantile(values, share)).toBe(values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))])
      },
    ),
    { seed: 1, numRuns: 500 },
  ))
