import { readFileSync } from "node:fs"
import * as Effect from "effect/Effect"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { largestPart, subtract } from "../../src/vector/arithmetic.ts"

const bytesOf = (name) => readFileSync(new URL(`../../../shared/reference/low-field/${name}`, import.meta.url))
const reference = async (name) => (await Effect.runPromise(Io.read({ name, bytes: bytesOf(name) }))).values

test("the rotating Halbach field agrees with NumPy", async () => {
  const anglesDegrees = Array.from({ length: 72 }, (_, i) => 5 * i)
  const { fields, centerField } = Mri.halbachField({ size: 64, fieldOfViewMeters: 0.14, anglesDegrees })
  const expected = await reference("fields.npy")
  expect(fields.shape).toEqual(expected.shape)
  expect(largestPart(subtract(fields, expected)) / centerField).toBeLessThan(1e-12)
  expect(centerField).toBeCloseTo(JSON.parse(bytesOf("expected.json").toString()).centerField, 14)
})

test("the phantom agrees with NumPy", async () => {
  const phantom = Mri.sheppLogan(64, { scale: 0.47, centerInHalfWidths: [0, 0.55] })
  expect(largestPart(subtract(phantom, await reference("phantom.npy")))).toBe(0)
})
