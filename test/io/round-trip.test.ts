import { gzipSync } from "node:zlib"
import * as Effect from "effect/Effect"
import fc from "fast-check"
import { Vec } from "schur"
import { Io } from "schur/io"
import { expect, test } from "vitest"
import { equals } from "../../src/vector/vec.ts"
import { failure, read, written } from "./files.ts"

// Lengths on both sides of a tile of the transposition.
const shapes = fc.tuple(
  fc.integer({ min: 1, max: 40 }),
  fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 3 }),
  fc.integer({ min: 2, max: 70 }),
)

test.each(["a.mat", "a.cfl", "a.HDR", "a.nii", "a.NII.GZ"])("%s gives back what was written", (name) =>
  fc.assert(
    fc.asyncProperty(shapes, async ([first, middle, last]) => {
      const shape = [first, ...middle, last]
      const re = Float64Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => i)
      const values = Vec.complex(re, re.toReversed(), shape)
      const beside = await Effect.runPromise(Io.write(name, values, { part: "complex" }))
      const back = await Effect.runPromise(Io.read({ ...beside.find((file) => file.name === name), beside }))
      expect(equals(back.values, values)).toBe(true)
    }),
    { seed: 1, numRuns: 25 },
  ),
)

const image = Vec.complex([3, 0], [4, -2], [1, 2])

test("NIfTI holds the magnitude unless told otherwise, and the voxel size if it is known", async () => {
  const through = async (options) => read("a.nii", (await written("a.nii", image, options))[0])
  expect(await through({ voxelSizeMm: [1.2, 3] })).toMatchObject({ complex: false, re: [5, 2], voxelSizeMm: [1.2, 3] })
  expect((await through({ part: "phase" })).re[1]).toBeCloseTo(-Math.PI / 2)
  expect(await through({})).not.toHaveProperty("voxelSizeMm")
})

test("NIfTI is read by its content: unpacked, or in several gzip members", async () => {
  const [plain] = await written("a.nii", image)
  for (const bytes of [plain, Buffer.concat([gzipSync(plain.subarray(0, 100)), gzipSync(plain.subarray(100))])])
    expect((await read("a.nii.gz", bytes)).re).toEqual([5, 2])
  expect((await failure("a.nii", plain.subarray(0, 355))).message).toMatch(/expected 360 bytes, found 355/)
})

test("a PNG reads as rows of gray", async () =>
  expect(await read("a.png", (await written("a.png", image))[0])).toMatchObject({ shape: [1, 2], re: [255, 102] }))

test.each([
  ["a.mat", { variable: "2 names" }, /MATLAB name/],
  ["a.nii", { voxelSizeMm: [1, 0] }, /voxelSizeMm/],
  ["a.nii", { part: "real" }, /part/],
  ["a.cfl", { coilAxis: 2 }, /coilAxis/],
])("a bad option for %s is named: %j", (name, options, message) =>
  expect(written(name, image, options)).rejects.toThrow(message),
)
