import fc from "fast-check"
import { FormatError } from "schur/io"
import { describe, expect, test } from "vitest"
import { alterations, isSound, outcomes } from "./damage.ts"
import { failure, matWriter, npy, pack } from "./files.ts"

const { array, compress, double, file, numbers, struct } = matWriter()
const ramp = [...Array(12).keys()].map(Math.sqrt)
const nest = struct(
  "s",
  [1, 1],
  ["k", "sparse", "cell"],
  array("", 0x806, [2, 3, 2], numbers("f8", ramp), numbers("f4", ramp)),
  array("", 5, [2, 3], numbers("i4", [1, 0, 1]), numbers("i4", [0, 1, 1, 3]), numbers("f8", [1, 2, 3])),
  array("", 1, [1, 1], double("", [1, 1], [1])),
)

describe.each([
  ["a .npy file", "a.npy", npy(">c16", "(2, 3)", pack("f8", ramp, false), { fortran: true }), 0],
  ["a MAT file", "a.mat", file(nest), 124],
  ["a compressed MAT file", "a.mat", file(compress(nest)), 124],
])("%s", (_, name, bytes, from) => {
  test("is refused wherever it is cut", async () => {
    for (let length = 0; length < bytes.length; length++) {
      const { message } = await failure(name, bytes.subarray(0, length))
      expect(message).toMatch(
        name === "a.mat" && length === 128 ? /no numeric array/ : new RegExp(`expected \\d+ bytes, found ${length}\\.`),
      )
    }
  })

  test("gives values or a tagged error when altered", () =>
    fc.assert(fc.asyncProperty(alterations(bytes, from), isSound(name)), { seed: 1, numRuns: 1500 }))
})

test("an array altered before it was compressed gives values or a tagged error", () =>
  fc.assert(
    fc.asyncProperty(
      alterations(nest).map((altered) => file(compress(altered))),
      isSound("a.mat"),
    ),
    { seed: 2, numRuns: 1000 },
  ))

test("altered compressed data never reads as other numbers", () =>
  fc.assert(
    fc.asyncProperty(alterations(file(compress(double("x", [1, 12], ramp))), 136), async (bytes) => {
      for (const outcome of await outcomes("a.mat", bytes)) {
        if (!(outcome instanceof FormatError)) expect([...outcome.values.re]).toEqual(ramp)
      }
    }),
    { seed: 3, numRuns: 1000 },
  ))
